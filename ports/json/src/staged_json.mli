(** Derivers between OCaml values and JSON: [[@@derive Staged_json.to_json, Staged_json.of_json]]. *)

type step = Decode.step = Key of string | Index of int

(** The path leads from the whole document to the bad value. *)
type error = Decode.error = { path : step list; problem : string }

(** For example [$.users[2].age: expected an integer, found a string]. *)
val error_to_string : error -> string

macro to_json : 'a Maco.Shape.t -> ('a -> Yojson.Safe.t) expr
macro of_json : 'a Maco.Shape.t -> (Yojson.Safe.t -> ('a, error) result) expr

(**/**)

module Decode = Decode
