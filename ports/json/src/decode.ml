type step = Key of string | Index of int
type error = { path : step list; problem : string }
type 'a t = Yojson.Safe.t -> ('a, error) result

let fail path problem = Error { path; problem }
let within step = function Ok _ as found -> found | Error error -> Error { error with path = step :: error.path }

let describe : Yojson.Safe.t -> string = function
  | `String _ -> "a string"
  | `List items -> Printf.sprintf "an array of length %d" (List.length items)
  | `Assoc _ -> "an object"
  | other -> Yojson.Safe.to_string other

let expected wanted json = fail [] (Printf.sprintf "expected %s, found %s" wanted (describe json))
let unit = function `Null -> Ok () | json -> expected "null" json
let bool = function `Bool value -> Ok value | json -> expected "true or false" json
let char = function `String text when String.length text = 1 -> Ok text.[0] | json -> expected "a string of one byte" json
let string = function `String text -> Ok text | json -> expected "a string" json

let number wanted parse json =
  let parsed = match json with `Int value -> parse (string_of_int value) | `Intlit text -> parse text | _ -> None in
  match parsed with Some value -> Ok value | None -> expected wanted json

let int = function `Int value -> Ok value | json -> number "an integer" int_of_string_opt json
let int32 = number "a 32-bit integer" Int32.of_string_opt
let int64 = number "a 64-bit integer" Int64.of_string_opt
let nativeint = number "a native integer" Nativeint.of_string_opt
let float = function `Float value -> Ok value | json -> number "a number" float_of_string_opt json
let map convert decode json = Result.map convert (decode json)
let bytes = map Bytes.of_string string
let option decode = function `Null -> Ok None | json -> map Option.some decode json

let list decode json =
  let rec from index decoded = function
    | [] -> Ok (List.rev decoded)
    | item :: rest -> (
      match decode item with
      | Ok value -> from (index + 1) (value :: decoded) rest
      | Error error -> within (Index index) (Error error))
  in
  match json with `List items -> from 0 [] items | _ -> expected "an array" json

let elements count = function
  | `List items when List.compare_length_with items count = 0 -> Ok (Array.of_list items)
  | json -> expected (Printf.sprintf "an array of length %d" count) json

let element decode items index = match decode items.(index) with Ok _ as found -> found | error -> within (Index index) error

let members count place json =
  let found = Array.make count None in
  let rec store = function
    | [] -> Ok found
    | (key, value) :: rest ->
      let index = place key in
      if index < 0 then fail [ Key key ] "this key is not known"
      else (
        found.(index) <- Some value;
        store rest)
  in
  match json with `Assoc all -> store all | _ -> expected "an object" json

let required key decode = function
  | None -> fail [ Key key ] "this key is missing"
  | Some json -> ( match decode json with Ok _ as found -> found | error -> within (Key key) error)

let constructor = function
  | `List (`String name :: _) -> Ok name
  | json -> expected "an array that starts with the name of a constructor" json

let unknown_constructor names name =
  let quoted name = Yojson.Safe.to_string (`String name) in
  fail [ Index 0 ] (Printf.sprintf "expected one of %s, found %s" (String.concat ", " (List.map quoted names)) (quoted name))
