open Json_samples

let random = Seeded.make 7

(* A document with one part changed, which may or may not still be valid. *)
let rec damaged (json : Yojson.Safe.t) : Yojson.Safe.t =
  let change_one change items =
    let chosen = Seeded.below random (List.length items) in
    List.concat (List.mapi (fun index item -> if index = chosen then change item else [ item ]) items)
  in
  let either item changed = Seeded.pick random [ []; [ item; item ]; [ changed ]; [ changed ]; [ changed ] ] in
  match json with
  | `List (_ :: _ as items) -> `List (change_one (fun item -> either item (damaged item)) items)
  | `Assoc (_ :: _ as members) -> `Assoc (change_one (fun (key, item) -> either (key, item) (key, damaged item)) members)
  | _ -> Seeded.pick random [ `Null; `Int 5; `Float 1.; `String "start"; `Bool true; `List []; `Assoc [ ("other", `Null) ] ]

let () =
  let refused = ref 0 in
  for _ = 1 to 2000 do
    let value = log random 3 in
    let json = to_json_log value in
    Check.equal ~show:Yojson.Safe.show "the same JSON" ~expected:(log_to_yojson value) json;
    Check.that "the round trip" (of_json_log (Yojson.Safe.from_string (Yojson.Safe.to_string json)) = Ok value);
    let json = damaged json in
    let ours = Result.to_option (of_json_log json) in
    if ours = None then incr refused;
    Check.that ("the same reading of " ^ Yojson.Safe.to_string json) (ours = Result.to_option (log_of_yojson json))
  done;
  Check.that "damage is sometimes harmless, and sometimes not" (!refused > 200 && !refused < 1800)
