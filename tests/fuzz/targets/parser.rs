//! Masking, lowering and deferral give a tree or an error inside the file.
#![no_main]

use maco::fuzzing::Laziness;
use maco::testing::ast::NodeIds;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    maco_fuzz::on_large_stack(|| {
        let (scan, ids) = (maco::fuzzing::scan(&maco_fuzz::file(bytes)), NodeIds::default());
        let mut errors = Vec::new();
        errors.extend(scan.parse_structure(&ids, Laziness::Eager).err());
        for item in scan.parse_structure(&ids, Laziness::ValuesAndMacros).iter().flatten() {
            errors.extend(scan.parse_deferred_structure_item(item, &ids).err());
        }
        for item in scan.parse_signature(&ids, Laziness::ValuesAndMacros).iter().flatten() {
            errors.extend(scan.parse_deferred_signature_item(item, &ids).err());
        }
        assert!(
            errors.iter().all(|error| error.span.start <= error.span.end && error.span.end as usize <= bytes.len())
        );
    });
});
