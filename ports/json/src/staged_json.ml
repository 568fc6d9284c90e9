open Maco
open Shape
module Decode = Decode

type step = Decode.step = Key of string | Index of int
type error = Decode.error = { path : step list; problem : string }

let error_to_string { path; problem } =
  let is_plain = function 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> true | _ -> false in
  let step = function
    | Key key when key <> "" && String.for_all is_plain key -> "." ^ key
    | Key key -> "[" ^ Yojson.Safe.to_string (`String key) ^ "]"
    | Index index -> "[" ^ string_of_int index ^ "]"
  in
  String.concat "" ("$" :: List.map step path) ^ ": " ^ problem

macro key field = match Field.text "key" field with Some _ as key -> key | None -> Field.name field
macro name case = Option.value (Case.text "name" case) ~default:(Case.name case)

(* None for a case whose fields have no labels. *)
macro keys case = List.filter_map (fun (Field.Any field) -> key field) (Case.fields case)

macro require_distinct shape what words =
  let rec check = function
    | first :: second :: _ when first = second -> error shape (Printf.sprintf "The JSON %s %S is used twice" what first)
    | _ :: rest -> check rest
    | [] -> ()
  in
  check (List.sort String.compare words)

macro require_unambiguous shape data =
  require_distinct shape "name" (List.map name (cases data));
  List.iter (fun case -> require_distinct shape "key" (keys case)) (cases data)

macro rec to_json : type a. a Shape.t -> (a -> Yojson.Safe.t) expr =
 fun shape ->
  let encoded (Part (field, value)) = << $(to_json (Field.shape field)) $value >> in
  let member (Part (field, value) as part) rest =
    let pair = << $(Expr.of_string (Option.get (key field))), $(encoded part) >> in
    match Field.value "default" field with
    | None -> << $pair :: $rest >>
    | Some default -> << let rest = $rest in if $value = $default then rest else $pair :: rest >>
  in
  let contents case parts =
    if keys case = [] then List.map encoded parts else [ << `Assoc $(List.fold_right member parts << [] >>) >> ]
  in
  let array items = << `List $(Expr.of_list Fun.id items) >> in
  let by_case data write : (a -> Yojson.Safe.t) expr =
    require_unambiguous shape data;
    << fun x : Yojson.Safe.t -> $(split data << x >> (fun case parts -> write case (contents case parts))) >>
  in
  derive [%deriver to_json] shape (fun view ->
    match (same shape [%shape: Yojson.Safe.t], view) with
    | Some Equal, _ -> << fun (json : Yojson.Safe.t) -> json >>
    | _, Unit -> << fun () -> `Null >>
    | _, Bool -> << fun x -> `Bool x >>
    | _, Char -> << fun x -> `String (String.make 1 x) >>
    | _, Int -> << fun x -> `Int x >>
    | _, Int32 -> << fun x -> `Intlit (Int32.to_string x) >>
    | _, Int64 -> << fun x -> `Intlit (Int64.to_string x) >>
    | _, Nativeint -> << fun x -> `Intlit (Nativeint.to_string x) >>
    | _, Float -> << fun x -> `Float x >>
    | _, String -> << fun x -> `String x >>
    | _, Bytes -> << fun x -> `String (Bytes.to_string x) >>
    | _, Option item -> << function None -> `Null | Some x -> $(to_json item) x >>
    | _, List item -> << fun x -> `List (List.rev (List.rev_map $(to_json item) x)) >>
    | _, Array item -> << fun x -> `List (Array.to_list (Array.map $(to_json item) x)) >>
    | _, Lazy item -> << fun (lazy x) -> $(to_json item) x >>
    | _, Ref item -> << fun x -> $(to_json item) !x >>
    | _, Tuple data -> by_case data (fun _ items -> array items)
    | _, Record data -> by_case data (fun _ items -> List.hd items)
    | _, Variant data -> by_case data (fun case items -> array (<< `String $(Expr.of_string (name case)) >> :: items)))

macro bind result continue = << match $result with Error error -> Error error | Ok x -> $(continue << x >>) >>

macro rec of_json : type a. a Shape.t -> (Yojson.Safe.t -> (a, error) result) expr =
 fun shape ->
  let ok value = << Ok $value >> in
  let of_object case json =
    let keys = keys case in
    let places = List.mapi (fun index key -> ([ key ], Expr.of_int index)) keys in
    let place = << fun key -> $(Expr.switch_string << key >> places << -1 >>) >> in
    bind << Decode.members $(Expr.of_int (List.length keys)) $place $json >> @@ fun members ->
    let decoded field =
      let member = << $members.($(Expr.of_int (Field.index field))) >> in
      let given = << Decode.required $(Expr.of_string (Option.get (key field))) $(of_json (Field.shape field)) $member >> in
      match Field.value "default" field with
      | None -> given
      | Some default -> << if Option.is_none $member then Ok $default else $given >>
    in
    Case.build_with case { bind = (fun field -> bind (decoded field)) } ok
  in
  (* The fields start at [first], which is after the name of a constructor. *)
  let of_array first case json =
    let is_object = keys case <> [] in
    let count = first + if is_object then 1 else List.length (Case.fields case) in
    bind << Decode.elements $(Expr.of_int count) $json >> @@ fun items ->
    let element decode index = << Decode.element $decode $items $(Expr.of_int (first + index)) >> in
    if is_object then element << fun json -> $(of_object case << json >>) >> 0
    else Case.build_with case { bind = (fun field -> bind (element (of_json (Field.shape field)) (Field.index field))) } ok
  in
  let of_variant cases json =
    bind << Decode.constructor $json >> @@ fun found ->
    let arms = List.map (fun case -> ([ name case ], of_array 1 case json)) cases in
    Expr.switch_string found arms << Decode.unknown_constructor $(Expr.of_list Expr.of_string (List.map name cases)) $found >>
  in
  let by_cases data read =
    require_unambiguous shape data;
    << fun json -> $(read (cases data) << json >>) >>
  in
  derive [%deriver of_json] shape (fun view ->
    match (same shape [%shape: Yojson.Safe.t], view) with
    | Some Equal, _ -> << fun (json : Yojson.Safe.t) -> Ok json >>
    | _, Unit -> << Decode.unit >>
    | _, Bool -> << Decode.bool >>
    | _, Char -> << Decode.char >>
    | _, Int -> << Decode.int >>
    | _, Int32 -> << Decode.int32 >>
    | _, Int64 -> << Decode.int64 >>
    | _, Nativeint -> << Decode.nativeint >>
    | _, Float -> << Decode.float >>
    | _, String -> << Decode.string >>
    | _, Bytes -> << Decode.bytes >>
    | _, Option item -> << Decode.option $(of_json item) >>
    | _, List item -> << Decode.list $(of_json item) >>
    | _, Array item -> << Decode.map Array.of_list (Decode.list $(of_json item)) >>
    | _, Lazy item -> << Decode.map Lazy.from_val $(of_json item) >>
    | _, Ref item -> << Decode.map ref $(of_json item) >>
    | _, Tuple data -> by_cases data (fun cases -> of_array 0 (List.hd cases))
    | _, Record data -> by_cases data (fun cases -> of_object (List.hd cases))
    | _, Variant data -> by_cases data of_variant)
