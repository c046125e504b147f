//! Working memory that is reused, so that an evaluation allocates nothing.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

#[derive(Debug)]
pub struct Pool<T>(Rc<RefCell<Vec<Vec<T>>>>);

impl<T> Pool<T> {
    pub fn new() -> Self {
        Pool(Rc::default())
    }

    #[inline(never)]
    pub fn take(&self) -> Buffer<T> {
        Buffer { items: self.0.borrow_mut().pop().unwrap_or_default(), home: Pool(self.0.clone()) }
    }
}

/// A `Vec` on loan from a [`Geometry`](crate::Geometry), to which it returns when dropped.
#[derive(Debug)]
pub struct Buffer<T> {
    items: Vec<T>,
    home: Pool<T>,
}

impl<T> Drop for Buffer<T> {
    #[inline(never)]
    fn drop(&mut self) {
        self.items.clear();
        self.home.0.borrow_mut().push(std::mem::take(&mut self.items));
    }
}

impl<T> Deref for Buffer<T> {
    type Target = Vec<T>;
    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}
