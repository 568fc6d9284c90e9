//! Which other files a file imports, read off its tokens so that it need not be parsed.

use super::Program;
use crate::syntax::ast::Name;
use crate::syntax::{Scan, Token, TokenKind};
use crate::types::finder::UnitId;
use rustc_hash::FxHashSet;

/// The first names of the module paths in a file, each once and in order, with whether it is imported with `~`.
fn mentioned_modules(scan: &Scan) -> Vec<(Name, bool)> {
    use TokenKind::*;
    let (tokens, text) = (scan.tokens(), &scan.file().text);
    let kind = |index: Option<usize>| index.and_then(|index| tokens.get(index)).map(|token| token.kind);
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    // Inside a module expression or type, every capitalised name may be a module.
    let (mut in_modules, mut in_shifted) = (false, false);
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (kind(index.checked_sub(1)), kind(Some(index + 1)));
        match token.kind {
            Module | Open | Include | Functor => (in_modules, in_shifted) = (true, false),
            Uppercase | Shifted if before == Some(Module) && matches!(after, Some(Equal | Colon)) => {
                in_shifted = token.kind == Shifted;
            }
            Uppercase | Shifted if !matches!(before, Some(Dot | Backquote | Type)) => {
                let word = &text[token.start as usize..token.end as usize];
                let shifted = token.kind == Shifted || in_shifted || in_modules && before == Some(Tilde);
                let word = word.strip_prefix(b"~").unwrap_or(word);
                if (in_modules || after == Some(Dot)) && seen.insert((word, shifted)) {
                    found.push((std::string::String::from_utf8_lossy(word).as_ref().into(), shifted));
                }
            }
            Uppercase | Dot | LeftParenthesis | RightParenthesis | Equal | Colon | Bang | Tilde | Rec | Of | Arrow => {}
            Type if matches!(before, Some(Module)) => {}
            _ => (in_modules, in_shifted) = (false, false),
        }
    }
    found
}

/// The names that a file gives to modules, module types and parameters, other than in `module M = M`.
fn own_modules(scan: &Scan) -> FxHashSet<&[u8]> {
    use TokenKind::*;
    let word = |token: &Token| &scan.file().text[token.range()];
    let all = scan.tokens();
    // `(M : S)` may also seal a module, unless it is in the head of a functor.
    let is_parameter = |mut opener: usize| {
        while let Some(earlier) = opener
            .checked_sub(1)
            .filter(|last| all[*last].kind == RightParenthesis)
            .and_then(|last| all[last].partner())
        {
            opener = earlier;
        }
        matches!(
            all[..opener],
            [.., Token { kind: Functor, .. }]
                | [.., Token { kind: Module | Rec | And, .. }, Token { kind: Uppercase, .. }]
        )
    };
    let binds = |(start, tokens): &(usize, &[Token])| match [0, 1, 2].map(|index| tokens[index].kind) {
        [Module, Uppercase, Equal] => word(&tokens[1]) != word(&tokens[3]),
        [Module | Rec | Type, Uppercase, Equal | Colon | LeftParenthesis] | [And, Uppercase, Colon] => true,
        [LeftParenthesis, Uppercase, Colon] => is_parameter(*start),
        _ => false,
    };
    all.windows(4).enumerate().filter(binds).map(|(_, tokens)| word(&tokens[1])).collect()
}

impl Program {
    /// The tokens of a unit's `.ml`.
    pub fn implementation_scan(&mut self, unit: UnitId) -> Option<std::rc::Rc<Scan>> {
        let file = self.checker.finder().implementation(unit).ok()??;
        Some(self.checker.scan(&file, unit))
    }

    /// The units other than the standard library's that a file names.
    pub fn imports(&mut self, unit: UnitId, scan: &Scan) -> Vec<(UnitId, bool)> {
        let finder = self.checker.finder();
        let mut imports = Vec::new();
        // A unit that has the name of one of the file's own modules runs only if a value of it is used.
        let own = own_modules(scan);
        let is_import = |(name, shifted): &(Name, bool)| *shifted || !own.contains(name.as_bytes());
        for (name, shifted) in mentioned_modules(scan).into_iter().filter(is_import) {
            let Some(found) = finder.find(unit, &name).filter(|found| !found.is_standard()) else { continue };
            match finder.aliases(found.id) {
                Some(members) => {
                    let named = members.iter().filter(|member| scan.mentions(&member.name));
                    imports.extend(named.map(|member| (member.id, shifted)));
                }
                None => imports.push((found.id, shifted)),
            }
        }
        imports
    }
}
