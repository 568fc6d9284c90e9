use super::*;
use crate::syntax::ast::ArgumentLabel;
use crate::types::*;

const SOURCE: &str = r#"
type ('a, +'b) t = private A | B of { mutable x : 'a } | C : int -> (int, 'b) t
type r = { f : 'a. 'a -> 'a } [@@unboxed]
type e = ..
type hidden [@@immediate]
exception E of string * Buffer.t
external id : ?l:int -> 'a -> 'a = "first" "second"
module type S = sig module M : sig type t end end
module F (X : S) : sig val x : X.M.t end
module L = List
module Maco_closure : sig end
val row : [< `A | `B of int > `A ] -> (module S with type M.t = int) -> (< m : 'o > as 'o)
class virtual ['a] c : int -> object val mutable v : 'a method virtual m : 'a method private p : int end
val takes : int #c -> unit
"#;

fn compiled() -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.mli"), SOURCE).unwrap();
    let status = std::process::Command::new("ocamlc").args(["-w", "-a", "a.mli"]).current_dir(&folder).status();
    assert!(status.expect("ocamlc is needed; see tests/run").success());
    std::fs::read(folder.path().join("a.cmi")).unwrap()
}

fn read(checker: &mut Checker, bytes: &[u8]) -> Result<Rc<[SignatureItem]>, CompiledError> {
    let signature = read_signature(bytes, |checker, name| checker.store.unit_ident(name))?;
    Ok(checker.signature_items(&signature))
}

fn sample() -> (Checker, Rc<[SignatureItem]>) {
    let mut checker = Checker::default();
    let items = read(&mut checker, &compiled()).unwrap();
    (checker, items)
}

fn arrow(checker: &Checker, ty: Type) -> (ArgumentLabel, Type, Type) {
    let TypeKind::Arrow(label, parameter, result, _) = checker.store.kind(ty) else { panic!("not an arrow") };
    (label.clone(), *parameter, *result)
}

fn value_type(checker: &mut Checker, item: &SignatureItem) -> Type {
    let ItemKind::Value(value) = &item.kind else { panic!("not a value") };
    checker.value_type(value)
}

fn head(checker: &Checker, ty: Type) -> String {
    let TypeKind::Constructor(path, _) = checker.store.kind(ty) else { panic!("not a constructor") };
    checker.store.path_text(path)
}

#[test]
fn lists_the_items_without_closures_or_open_class_types() {
    let (checker, items) = sample();
    let names: Vec<_> = items.iter().map(|item| checker.store.name(item.ident).as_str()).collect();
    assert_eq!(names, ["t", "r", "e", "hidden", "E", "id", "S", "F", "L", "row", "c", "c", "c", "takes"]);
}

#[test]
fn type_declarations() {
    let (checker, items) = sample();
    let declaration = |index: usize| match &items[index].kind {
        ItemKind::Type(declaration, Recursion::First) => declaration,
        other => panic!("{other:?}"),
    };
    let TypeDefinition::Variant(constructors) = &declaration(0).definition else { panic!("not a variant") };
    let ConstructorArguments::Record(fields) = &constructors[1].arguments else { panic!("not a record") };
    assert!(declaration(0).private && !declaration(0).unboxed && constructors[2].result.is_some());
    assert!(fields[0].mutable && checker.store.same(fields[0].field_type, declaration(0).parameters[0]));
    assert!(declaration(0).variance[0].has(Variance::MAY_NEGATIVE));
    assert!(!declaration(0).variance[1].has(Variance::MAY_NEGATIVE));
    let TypeDefinition::Record(fields) = &declaration(1).definition else { panic!("not a record") };
    assert!(declaration(1).unboxed && matches!(checker.store.kind(fields[0].field_type), TypeKind::Poly(..)));
    assert!(matches!(declaration(2).definition, TypeDefinition::Open));
    assert!(declaration(3).is_abstract() && declaration(3).immediacy == Immediacy::Always);
    let ItemKind::Extension(exception, ExtensionPosition::Exception) = &items[4].kind else { panic!("no exception") };
    assert!(exception.type_path.is(predefined::EXN));
    assert_eq!(head(&checker, exception.arguments.types()[1]), "Stdlib.Buffer.t");
}

#[test]
fn values_keep_labels_sharing_rows_and_cycles() {
    let (mut checker, items) = sample();
    let ItemKind::Value(external) = &items[5].kind else { panic!("not a value") };
    assert!(matches!(&external.kind, ValueKind::Primitive(primitive) if primitive.names[..] == ["first", "second"]));
    let identity = value_type(&mut checker, &items[5]);
    let (label, _, rest) = arrow(&checker, identity);
    let (_, parameter, result) = arrow(&checker, rest);
    assert!(label == ArgumentLabel::Optional("l".into()) && checker.store.same(parameter, result));

    let function = value_type(&mut checker, &items[9]);
    let (_, variant, rest) = arrow(&checker, function);
    let (_, package, object) = arrow(&checker, rest);
    let row = checker.store.row_of(variant).unwrap();
    assert!(row.closed && matches!(row.field("A"), RowField::Present(None)));
    assert!(matches!(row.field("B"), RowField::Either { constant: false, .. }));
    let TypeKind::Package(package) = checker.store.kind(package) else { panic!("not a package") };
    assert!(package.path.is(items[6].ident) && package.constraints[0].0 == "M.t");
    let method = &checker.store.flatten_fields(object).0[0];
    assert_eq!(method.kind, FieldKind::Public);
    assert!(
        matches!(checker.store.kind(method.method_type), TypeKind::Poly(body, _) if checker.store.same(*body, object))
    );
}

#[test]
fn a_functor_binds_its_parameter_in_its_result() {
    let (mut checker, items) = sample();
    let ItemKind::Module(module, _) = &items[7].kind else { panic!("not a module") };
    let ModuleType::Functor(functor) = &module.module_type else { panic!("not a functor") };
    let (FunctorParameter::Named(Some(name), _), ModuleType::Signature(result)) = (&functor.parameter, &functor.result)
    else {
        panic!("{functor:?}")
    };
    let result = checker.signature_items(result);
    let ty = value_type(&mut checker, &result[0]);
    assert!(matches!(checker.store.kind(ty), TypeKind::Constructor(path, _) if path.head() == *name));
}

#[test]
fn classes() {
    let (mut checker, items) = sample();
    let ItemKind::Class(class, _) = &items[10].kind else { panic!("not a class") };
    let signature = class.class_type.signature();
    assert!(class.constructor.is_none() && class.path.is(items[12].ident));
    assert!(signature.variables["v"].mutable && !signature.variables["v"].is_virtual);
    let flags = |method: &Method| (method.is_virtual, method.private.map(|kind| matches!(kind, FieldKind::Private(_))));
    assert_eq!(signature.methods.values().map(flags).collect::<Vec<_>>(), [(true, None), (false, Some(true))]);
    assert!(checker.store.is_variable(signature.self_row));
    let ItemKind::ClassType(class_type, _) = &items[11].kind else { panic!("not a class type") };
    assert!(checker.store.is_open_object(class_type.open_type.manifest.unwrap()));
    let takes = value_type(&mut checker, &items[13]);
    let object = checker.store.kind(arrow(&checker, takes).1);
    assert!(matches!(object, TypeKind::Object(_, Some(name)) if name.path.is(items[12].ident)));
}

#[test]
fn an_unknown_version_is_told_from_damage() {
    let mut bytes = compiled();
    let error = |bytes: &[u8]| read(&mut Checker::default(), bytes).unwrap_err();
    assert_eq!(error(b""), CompiledError::Damaged("it is not a compiled interface"));
    assert_eq!(error(&bytes[..bytes.len() / 2]), CompiledError::Damaged("it is cut short"));
    bytes[9..12].copy_from_slice(b"099");
    assert_eq!(error(&bytes), CompiledError::UnknownVersion);
}

#[test]
fn compressed_data_numbers_shared_objects_from_the_first() {
    // `let s = "ab" in (s, s)`, in a zstd frame with one raw block.
    let frame = [0x28, 0xB5, 0x2F, 0xFD, 0x20, 6, 6 << 3 | 1, 0, 0, 0xA0, 0x22, b'a', b'b', 4, 1];
    let header = [0x84, 0x95, 0xA6, 0xBD, 10, frame.len() as u8, 6, 2, 5, 5];
    let bytes = [&header[..], &frame, b"rest"].concat();
    let (heap, rest) = marshal::decode(&bytes).unwrap();
    assert_eq!((heap.bytes(heap.field(heap.root, 1)), rest), (&b"ab"[..], &b"rest"[..]));
}

#[test]
fn a_type_cannot_be_its_own_row_or_body() {
    let own_body: &[u8] = &[0x90, 0xAA, 4, 2, 0x40];
    let own_methods = &[0x90, 0xC5, 0x21, b'm', 0x40, 0x90, 0x40, 4, 4];
    let own_tags = &[0x90, 0x98, 0xE0, 0x40, 4, 3, 0x40, 0x40, 0x40, 0x40];
    for (data, objects) in [(own_body, 2), (own_methods, 4), (own_tags, 3)] {
        let header = [0x8495_A6BE, data.len() as u32, objects, 0, 0].map(u32::to_be_bytes).concat();
        let (heap, _) = marshal::decode(&[&header, data].concat()).unwrap();
        let (mut checker, root) = (Checker::default(), heap.root);
        let unit_named: UnitNamer = Box::new(|checker, name| checker.store.unit_ident(name));
        let interface = Rc::new(Interface { heap, version: OCAML_4_13, unit_named, converted: RefCell::default() });
        let ty = Converter::new(&interface, &mut checker).type_expression(root);
        assert!(checker.store.is_variable(ty));
    }
}

fn force(checker: &mut Checker, items: &[SignatureItem], depth: usize) {
    for item in items {
        match &item.kind {
            ItemKind::Value(value) => drop(checker.value_type(value)),
            ItemKind::ModuleType(declaration) if depth > 0 => {
                if let Some(ModuleType::Signature(signature)) = &declaration.definition {
                    let items = checker.signature_items(signature);
                    force(checker, &items, depth - 1);
                }
            }
            _ => {}
        }
    }
}

#[test]
fn mutations_are_refused_by_the_checksum_and_cannot_crash_the_conversion() {
    let original = compiled();
    let checked_length = original.len() - marshal::decode(&original[MAGIC_LENGTH..]).unwrap().1.len();
    let version = std::str::from_utf8(&original[9..12]).unwrap().parse().unwrap();
    let mut random = crate::syntax::tests::Random(7);
    crate::syntax::tests::with_large_stack(move || {
        for _ in 0..1500 {
            let mut bytes = original.clone();
            bytes[MAGIC_LENGTH + random.below(checked_length - MAGIC_LENGTH)] ^= 1 + random.below(255) as u8;
            let mut checker = Checker::default();
            assert!(version >= OCAML_5_4 || matches!(read(&mut checker, &bytes), Err(CompiledError::Damaged(_))));
            let Ok((heap, _)) = marshal::decode(&bytes[MAGIC_LENGTH..]) else { continue };
            let list = heap.field(heap.root, 1);
            let unit_named: UnitNamer = Box::new(|checker, name| checker.store.unit_ident(name));
            let interface = Rc::new(Interface { heap, version, unit_named, converted: RefCell::default() });
            let items = checker.signature_items(&items::lazy_signature(&interface, list));
            force(&mut checker, &items, 3);
        }
    });
}
