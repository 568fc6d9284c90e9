use super::*;

/// Each line is a text with `§` where the error starts, then `===` and words that the message, a note or a hint has.
#[track_caller]
fn assert_errors(table: &str) {
    let mut failures = Vec::new();
    for line in table.lines() {
        let (text, words) = line.trim_start().split_once(" === ").unwrap();
        let text = text.replace('¶', "\n");
        let result = parsed(text.replace('§', "")).map(drop);
        let is_right = result.as_ref().is_err_and(|error| {
            let notes = error.notes.iter().map(|(_, note)| note);
            Some(error.span.start as usize) == text.find('§')
                && notes.chain(&error.hints).chain([&error.message]).any(|part| part.contains(words))
        });
        failures.extend((!is_right).then(|| format!("{line}\n  {result:?}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn lexical_errors() {
    assert_errors(
        r#"let x = 1 §(* (* *) === comment is not terminated
           let x = §(*) 2 3 === `( * )`
           §(* " *) === contains a string
           let x = §"a === string is not terminated
           let x = §{a|b|} === string is not terminated
           let x = "a§\999" === at most 255
           let x = "§\u{D800}" === Unicode scalar
           let x = '§\q' === Illegal escape `\q`
           let x = §'' === cannot be empty
           let x = §0b12 === Invalid literal 0b12
           let x = §1_a === Invalid literal
           let x = §\ 1 === Illegal character `\`
           let x = §“a” === straight quotation mark
           let x = f §~if:1 === is a keyword
           let x = 1¶# §99999999999 "a" === out of range"#,
    );
    assert_errors("let x = 1§\rlet y = 2 === LF or CRLF");
    assert!(parsed("let x = 1 (* \r *)\r\r\nlet y = \"\r\"").is_ok());
    for text in [&b"\xFF\xFEl\0e\0"[..], b"l\0e\0t\0", b"\0l\0e\0t"] {
        assert!(parsed(text).unwrap_err().message.contains("UTF-16"));
    }
}

#[test]
fn syntax_errors_say_what_was_expected() {
    assert_errors(
        "let f y =¶ let z = y + §in z === expected an expression, but found `in`
         let f y =¶ let z = y¶§let g = 1 === This `let` has no `in`
         let x = (1 + 2 §in x === This `(` has no `)`
         let x = if a §else b === expected `then`
         let x = if a then b; §else c === Remove the `;`
         let x = match a with §-> 1 === expected a pattern
         let x : §= 1 === expected a type
         module M = struct let x = 1§ === This `struct` has no `end`
         module M = §1 === expected a module
         let x = 1 §[@a === `]` is missing
         let x = [%e 1 + §] === expected an expression
         §#use \"a\" === interactive toplevel",
    );
}

#[test]
fn what_only_other_dialects_accept_is_refused() {
    assert_errors(
        "let x = Some f §y === one argument
         let x = f §_ === expected an expression
         let x§ === expected `=`
         let §mutable x = 1 === expected a pattern
         let x = §~a, b === expected an expression
         let x = [ a §for a = 1 to 2 ] === expected `]`
         let x = for i = 1 to 2 do §done === expected an expression
         let x = let §type t in 1 === expected a pattern
         let x = f a §[@b] c === expected an expression
         let (a, b) §c = 1 === expected `=`
         type t §:= int === expected a definition
         type t = (module §sig end) === first-class module
         module M : S§ === expected `=`
         §val x : t === belongs in a signature
         [@@@a] §f x === expected a definition",
    );
    for text in ["module M = struct end", "exception E = F"] {
        assert!(scanned(text).parse_signature(&NodeIds::default(), Laziness::Eager).is_err());
    }
}

#[test]
fn mistakes_in_staging_get_hints() {
    assert_errors(
        "macro m x = §<< $x + 1¶let y = << 2 >> === `>>` is missing
         macro m x = §<< f ($x >> === This `(` is still open
         macro m x = §<< $x >>@ l === put a space after `>>`
         macro m x = << §$ x + 1 >> === no space after its `$`
         macro m x = << §>> === `<< () >>`
         macro m x = << let y = 1 §>> === not a definition
         macro m x = << fun §$x -> 1 >> === cannot stand for a name
         macro m x = §.< 1 >. === MetaOCaml
         let m x = << §.~x >> === `$x`
         §let macro m x = << 1 >> === without `let`
         macro §let m x = << 1 >> === takes the place of `let`
         let f x = << x >> + §macro === keyword in a staged file
         let x = §~M === a path must follow",
    );
}
