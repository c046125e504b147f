use gainsay_numbers::{Exact, Lanes, Rational, Scalar};
use gainsay_spaces::{Instance, Norm, Objective, Point, Scene, Site, Space, cheapest, cost_of, next_subset, optimum};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const OBJECTIVES: [Objective; 2] = [Objective::Social, Objective::Max];

fn fraction(top: i64, bottom: u64) -> Rational {
    Rational::from_parts(top.into(), bottom.into())
}

fn instance(space: &Space, points: Vec<Point>, rng: &mut Random) -> Instance {
    let sites = points.into_iter().map(|at| Site { at, agents: rng.random_range(1..6) }).collect();
    Instance::new(space.clone(), sites, vec![]).unwrap()
}

/// The least cost of k of the scene's points, in floats.
fn brute_force(instance: &Instance, spots: &[Point], k: usize, objective: Objective) -> f64 {
    let scene = Scene::<f64>::new(instance, spots);
    let mut set: Vec<_> = (0..k.min(scene.points.len())).collect();
    let mut least = cost_of(&scene.truthful(), &set, objective);
    while next_subset(&mut set, scene.points.len()) {
        least = least.min(cost_of(&scene.truthful(), &set, objective));
    }
    least
}

/// Holds `optimum` to brute force over `spots`, among which some optimum stands.
fn assert_optimal(instance: &Instance, spots: &[Point], k: usize, objective: Objective) {
    let best = optimum(instance, k, objective).unwrap();
    let expected = brute_force(instance, spots, k, objective);
    let context = format!("k = {k}, {objective:?}, {best:?} for {expected} on {instance:?}");
    assert!(best.lower.as_rational().is_some() && best.lower.as_rational() == best.upper.as_rational(), "{context}");
    assert!((best.upper.approx() - expected).abs() < 1e-9 && best.facilities.len() <= k, "{context}");
    let scene = Scene::<Exact>::new(instance, &best.facilities);
    let numbers: Vec<_> = best.facilities.iter().map(|facility| scene.number_of(facility)).collect();
    assert_eq!(cost_of(&scene.truthful(), &numbers, objective).as_rational(), best.upper.as_rational(), "{context}");
}

#[test]
fn the_line_agrees_with_brute_force() {
    let rng = &mut Random::seed_from_u64(1);
    let halves: Vec<_> = (0..24).map(|half| Point::Number(fraction(half, 2))).collect();
    for _ in 0..300 {
        let points = (0..rng.random_range(1..11)).map(|_| Point::Number(rng.random_range(0..12).into())).collect();
        let (instance, k) = (instance(&Space::Line, points, rng), rng.random_range(1..5));
        for objective in OBJECTIVES {
            assert_optimal(&instance, &halves, k, objective);
            let expected = brute_force(&instance, &halves, k, objective);
            assert_eq!(cheapest(&Scene::<f64>::new(&instance, &[]).truthful(), k, objective), expected);
            assert_eq!(cheapest(&Scene::<Lanes>::new(&instance, &[]).truthful(), k, objective).lane(5), expected);
        }
    }
}

#[test]
fn cheapest_off_the_line_is_the_best_of_the_points() {
    let rng = &mut Random::seed_from_u64(2);
    for _ in 0..200 {
        let mut point = || Point::Vector((0..2).map(|_| rng.random_range(0..9).into()).collect());
        let (points, more) = ((0..5).map(|_| point()).collect(), [point(), point()]);
        let (instance, k) = (instance(&Space::Normed(Norm::Manhattan, 2), points, rng), rng.random_range(1..6));
        for objective in OBJECTIVES {
            let found = cheapest(&Scene::<f64>::new(&instance, &more).truthful(), k, objective);
            assert_eq!(found, brute_force(&instance, &more, k, objective));
        }
    }
}
