open Staged_json

type role = Guest | Member of int
and user = { name : string; [@key "login"] roles : role list; [@default []] } [@@derive to_json, of_json]

let read text =
  match of_json_user (Yojson.Safe.from_string text) with
  | Ok user -> print_endline (Yojson.Safe.to_string (to_json_user user))
  | Error error -> print_endline (error_to_string error)

let () =
  read {|{"roles": [["Member", 7]], "login": "ada"}|};
  read {|{"login": "bob"}|};
  read {|{"login": "eve", "roles": [["Guest"], ["Member", "7"]]}|}
