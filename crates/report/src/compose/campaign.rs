//! A campaign, from the JSON of its status: each search with its progress and its finds.

use super::{Checker, Result, duration, read, search, table};
use crate::document::{Badge, Block, Document, Row, Section, Tone, code, text};
use crate::draw::chart::{Axis, Chart, Layer, Scale};
use crate::draw::{At, Ink, Marker};
use crate::text::headline;
use gainsay_numbers::with_commas;
use gainsay_search::{GoalName, SearchResult};
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
struct Status {
    finished: bool,
    searches: Vec<Value>,
    #[serde(default)]
    history: Vec<Improvement>,
    #[serde(default)]
    shards: Vec<Shard>,
    #[serde(default)]
    damage: Vec<Damage>,
}

#[derive(Deserialize)]
struct Improvement {
    search: usize,
    at: f64,
    seconds: f64,
    agents: Option<u64>,
    strength: Option<f64>,
}

#[derive(Deserialize)]
struct Shard {
    state: String,
    seconds: f64,
}

#[derive(Deserialize)]
struct Damage {
    file: String,
    line: usize,
    problem: String,
}

/// A staircase through the moments at which a figure got better.
fn staircase(title: &str, mut points: Vec<At>, caption: &str) -> Option<Block> {
    points.dedup_by(|later, earlier| later.1 == earlier.1);
    let steps = points.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]).collect();
    let x = Axis::new("seconds since the search began", Scale::suiting(points.iter().map(|point| point.0)));
    let y = Axis::new(title, Scale::suiting(points.iter().map(|point| point.1)));
    let is_empty = points.is_empty();
    let layers = vec![Layer::Curve(steps), Layer::Dots(points, Marker::Dot, Ink::Agent, "")];
    (!is_empty).then(|| Block::Figure(Chart { x, y, layers }.figure(text![caption])))
}

fn progress(history: &[&Improvement], goal: GoalName) -> Vec<Block> {
    let Some(first) = history.first() else { return vec![] };
    let series = |figure: fn(&Improvement) -> Option<f64>| {
        history.iter().filter_map(|step| Some((step.at - first.at + first.seconds, figure(step)?))).collect()
    };
    let strength = series(|step| step.strength.map(|strength| if strength < 1e300 { strength } else { f64::INFINITY }));
    let title = if goal == GoalName::Check { "largest gain, over the lying cost" } else { "worst ratio found" };
    let agents = series(|step| step.agents.map(|agents| agents as f64));
    let charts = [
        staircase(title, strength, "The strongest find over time, as the campaign recorded it."),
        staircase("fewest agents", agents, "The simplest counterexample over time, as the campaign recorded it."),
    ];
    [Block::Heading("Progress".into())].into_iter().chain(charts.into_iter().flatten()).collect()
}

fn overview(status: &Status, refuted: usize) -> Vec<Block> {
    let mut states = std::collections::BTreeMap::<_, u64>::new();
    status.shards.iter().for_each(|shard| *states.entry(&shard.state).or_default() += 1);
    let shards: Vec<_> = states.iter().map(|(state, count)| format!("{count} {state}")).collect();
    let badge = if status.finished { Badge(Tone::Certain, "finished") } else { Badge(Tone::Doubtful, "not finished") };
    let summary = format!(
        "Searches with a counterexample: {refuted} of {}. Finds are verified in exact arithmetic, and finding none is no proof.",
        status.searches.len()
    );
    let time = duration(status.shards.iter().map(|shard| shard.seconds).sum());
    let facts = vec![("Shards".into(), text![shards.join(", ")]), ("Time of all shards".into(), text![time])];
    let mut blocks = vec![Block::Verdict(badge, text![summary]), Block::Facts(facts)];
    blocks.extend(status.damage.iter().map(|Damage { file, line, problem }| {
        Block::Verdict(Badge(Tone::Doubtful, "damage"), text![code(file), format!(", line {line}: {problem}")])
    }));
    blocks
}

pub fn document(json: &Value, checker: &Checker) -> Result<Document> {
    let status: Status = read(json, "status of a campaign")?;
    let (mut rows, mut sections) = (vec![], vec![]);
    for (place, json) in status.searches.iter().enumerate() {
        let mut result: SearchResult = read(json, "status of a campaign")?;
        search::verify(&mut result, &format!("search {}", place + 1), checker)?;
        let found = result.simplest.as_ref().or(result.best.as_ref());
        let badge = match search::badge(result.verdict, found) {
            Badge(Tone::Open, _) if json["error"].is_string() => Badge(Tone::Doubtful, "failed"),
            Badge(Tone::Open, _) if result.search.restarts == 0 => Badge(Tone::Open, "not begun"),
            badge => badge,
        };
        let label = json["label"].as_str().map_or_else(|| search::title(&result), |label| text![code(label)]);
        let cells = vec![
            label.clone(),
            text![found.map(headline).unwrap_or_default()],
            text![with_commas(result.search.restarts)],
        ];
        rows.push(Row { cells, badge, section: Some(place) });

        let mut blocks: Vec<_> = json["error"]
            .as_str()
            .map(|error| Block::Verdict(Badge(Tone::Doubtful, "failed"), text![code(error)]))
            .into_iter()
            .collect();
        blocks.extend((result.search.restarts > 0 || found.is_some()).then(|| search::verdict(&result)));
        blocks.extend(
            (json["retired"] == true).then(|| Block::Paragraph(text!["This search is no longer in the config."])),
        );
        blocks.push(search::facts(&result));
        let history: Vec<_> = status.history.iter().filter(|step| step.search == place).collect();
        blocks.extend(progress(&history, result.goal));
        for (title, part) in search::witnesses(&result, checker)? {
            blocks.push(Block::Heading(title));
            blocks.extend(part);
        }
        sections.push(Section { title: label, blocks });
    }
    let mut blocks = overview(&status, rows.iter().filter(|row| row.badge.0 == Tone::Refuted).count());
    let title = match rows.len() {
        1 => text!["One search"],
        count => text![format!("{count} searches")],
    };
    blocks.push(table(&["Search", "Find", "Restarts", "Verdict"], rows));
    Ok(Document { kind: "Campaign", title, blocks, sections })
}
