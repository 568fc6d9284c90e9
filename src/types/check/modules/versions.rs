//! Standard values that the toolchain is too old to have. The embedded interfaces mark each value that OCaml 4.13
//! lacks with `[@@since "5.1"]`, so the toolchain is looked at only when such a value is met.

use super::*;
use crate::syntax::TokenKind;
use crate::types::finder::Origin;

/// A major and a minor number.
pub(super) type Release = (u32, u32);

impl Checker {
    /// Makes run-time code see the whole embedded library, since it is to run in maco's own machine.
    pub fn ignore_toolchain_release(&mut self) {
        self.modules.toolchain_release = Some(None);
    }

    fn toolchain_release(&mut self) -> Option<Release> {
        let finder = self.finder();
        *self.modules.toolchain_release.get_or_insert_with(|| {
            let copy = finder.toolchain_copy(finder.standard("Stdlib")?.id)?;
            compiled::release(&finder.compiled_interface(copy.id).ok()??.bytes)
        })
    }

    /// Read from the tokens, since most declarations are never parsed.
    fn first_release(&self, site: Span) -> Option<Release> {
        use TokenKind::*;
        self.unit_of_span(site).filter(|unit| self.finder().unit(*unit).origin == Origin::Embedded)?;
        let scan = self.scan_of(site)?;
        let rest = &scan.tokens()[scan.tokens().partition_point(|token| token.start <= site.start)..];
        let mut own = rest.windows(3).take_while(|next| !matches!(next[0].kind, Val | External | Let));
        let text = &scan.file().text;
        let mark = own.find(|next| next[0].kind == LeftItemAttribute && &text[next[1].range()] == b"since")?;
        let (major, minor) = str::from_utf8(&text[mark[2].range()]).ok()?.trim_matches('"').split_once('.')?;
        Some((major.parse().ok()?, minor.parse().ok()?))
    }

    /// The release that a value needs and that of the toolchain, if the compiler would not find it in this use.
    fn missing_release(&mut self, env: &Environment, value: &ValueDescription, phase: Phase) -> Option<[Release; 2]> {
        env.unit().filter(|unit| phase >= 0 && self.finder().unit(*unit).origin == Origin::Project)?;
        let needed = self.first_release(value.site.span)?;
        self.toolchain_release().filter(|installed| *installed < needed).map(|installed| [needed, installed])
    }

    /// Such a value hides no other of its name.
    pub fn toolchain_lacks(&mut self, env: &Environment, value: &ValueDescription, phase: Phase) -> bool {
        self.missing_release(env, value, phase).is_some()
    }

    /// Whether the compiler would not find this included item, and so would leave its name as it is.
    pub(super) fn hides_wrongly(&mut self, env: &Environment, item: &SignatureItem) -> bool {
        matches!(&item.kind, ItemKind::Value(value) if self.toolchain_lacks(env, value, self.phase)) && {
            let name = ast::LongName::Simple(self.store.name(item.ident).clone());
            self.resolve_name(env, Namespace::Value, &name).is_some()
        }
    }

    /// An imported file may be there only to run at compile time, so each file answers for itself.
    pub fn check_value_release(
        &mut self,
        env: &Environment,
        name: &ast::Reference,
        value: &ValueDescription,
    ) -> CheckResult<()> {
        let is_root = env.unit().is_some_and(|unit| self.is_root(unit));
        let Some(releases) = is_root.then(|| self.missing_release(env, value, self.phase)).flatten() else {
            return Ok(());
        };
        let [needed, installed] = releases.map(|(major, minor)| format!("{major}.{minor}"));
        let message = format!("Unbound value {}: the standard library of OCaml {installed} lacks it", name.path);
        let hint = format!("Run-time code needs OCaml {needed} for it. Compile-time code may use it with any version.");
        Err(Diagnostic::error(name.span, message).hint(hint))
    }
}
