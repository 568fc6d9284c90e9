//! A compiled interface is refused, or can be converted and printed in full.
#![no_main]

use maco::fuzzing::{Budget, Checker, Mode, compiled};
use maco::testing::{Options, Project};
use std::rc::Rc;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    maco_fuzz::on_large_stack(|| {
        let mut checker = Checker::new(Rc::new(Project::new(Default::default(), Options::default())), Mode::Eager);
        checker.store.budget = Budget::new(2_000);
        if let Ok(signature) = compiled::read_signature(bytes, |checker, name| checker.store.unit_ident(name)) {
            let (env, items) = (checker.initial_environment(None), checker.signature_items(&signature));
            for item in items.iter() {
                checker.signature_item_text(&env, item);
            }
        }
    });
});
