open Staged_json

type colour = Red | Mix of { parts : (colour * float) list [@key "made of"] }
and t = { colours : colour array; size : int32; [@default 1l] secret : string [@of_json fun _ -> Ok "hidden"] }
[@@derive of_json]

let reads text expected =
  let outcome = match of_json (Yojson.Safe.from_string text) with Ok { secret; _ } -> secret | Error error -> error_to_string error in
  Check.equal ~show:Fun.id text ~expected outcome

let () =
  reads {|{"colours": [], "secret": 1}|} "hidden";
  reads {|[]|} "$: expected an object, found an array of length 0";
  reads {|{"secret": 1}|} "$.colours: this key is missing";
  reads {|{"a\"b": 1}|} {|$["a\"b"]: this key is not known|};
  reads {|{"colours": [], "size": 4294967296}|} "$.size: expected a 32-bit integer, found 4294967296";
  reads {|{"colours": ["Red"]}|} "$.colours[0]: expected an array that starts with the name of a constructor, found a string";
  reads {|{"colours": [["Red"], ["Blue"]]}|} {|$.colours[1][0]: expected one of "Red", "Mix", found "Blue"|};
  reads {|{"colours": [["Red", 1]]}|} "$.colours[0]: expected an array of length 1, found an array of length 2";
  reads {|{"colours": [["Mix", {"made of": [[["Red"], null]]}]]}|} {|$.colours[0][1]["made of"][0][1]: expected a number, found null|}

let () =
  let long = List.init 1_000_000 Fun.id in
  Check.that "a long list" ($(Staged_json.of_json [%shape: int list]) ($(to_json [%shape: int list]) long) = Ok long)
