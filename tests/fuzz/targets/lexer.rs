//! Tokens lie inside the file and in order, whether it is read as OCaml or as MacoCaml.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let scan = maco::fuzzing::scan(&maco_fuzz::file(bytes));
    for staged in [false, true] {
        scan.set_staged(staged);
        let mut previous_end = 0;
        for token in scan.tokens() {
            assert!(previous_end <= token.start && token.start <= token.end && token.end as usize <= bytes.len());
            previous_end = token.end;
        }
        let _ = (scan.facts(), scan.opened_modules(), scan.module_heads());
    }
});
