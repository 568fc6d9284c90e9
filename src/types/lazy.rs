//! Results that the checker computes on first demand.

use super::Checker;
use std::{cell::RefCell, fmt, rc::Rc};

type Thunk<T> = Box<dyn FnOnce(&mut Checker) -> T>;

enum State<T> {
    Pending(Thunk<T>),
    Running,
    Ready(T),
}

/// Clones share one result.
pub struct Lazy<T>(Rc<RefCell<State<T>>>);

impl<T> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        Lazy(self.0.clone())
    }
}

impl<T> fmt::Debug for Lazy<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("<lazy>")
    }
}

impl<T: Clone> Lazy<T> {
    pub fn new(thunk: impl FnOnce(&mut Checker) -> T + 'static) -> Lazy<T> {
        Lazy(Rc::new(RefCell::new(State::Pending(Box::new(thunk)))))
    }

    pub fn ready(value: T) -> Lazy<T> {
        Lazy(Rc::new(RefCell::new(State::Ready(value))))
    }

    /// The result, if it has been computed.
    pub fn peek(&self) -> Option<T> {
        match &*self.0.borrow() {
            State::Ready(value) => Some(value.clone()),
            _ => None,
        }
    }

    /// Equal for clones only, while one of them lives.
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }

    /// Gives `None` when the result depends on itself, or the budget is spent. Backtracking never undoes what the thunk did.
    pub fn force(&self, checker: &mut Checker) -> Option<T> {
        if let Some(value) = self.peek() {
            return Some(value);
        }
        if checker.store.is_exhausted() {
            return None;
        }
        let State::Pending(thunk) = self.0.replace(State::Running) else { return None };
        let value = checker.isolated(thunk);
        self.0.replace(State::Ready(value.clone()));
        Some(value)
    }
}
