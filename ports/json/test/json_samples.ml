(* Types that have the functions of both libraries, and random values of them. *)

open Staged_json

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree [@@derive to_json, of_json] [@@deriving yojson]

type scalars = { u : unit; b : bool; c : char; i32 : int32; i64 : int64; n : nativeint; f : float; bytes : bytes }
[@@derive to_json, of_json] [@@deriving yojson]

type event =
  | Start [@name "start"]
  | Move of int * int
  | Jump of (int * int)
  | Say of { text : string; [@key "the text"] loud : bool [@default false] }
  | Group of log

and log = {
  events : event list;
  index : string tree;
  limit : int option; [@default Some 3]
  counts : int ref array;
  tag : [ `Plain | `One of int | `Two of int * string ];
  scalars : scalars option;
  extra : Yojson.Safe.t;
}
[@@derive to_json, of_json] [@@deriving yojson]

let number random = Seeded.between random (-2) 4
let text random = Seeded.text random ~alphabet:"ab\"\\\n" 3
let some random make = Seeded.list (Seeded.below random 4) make

let rec tree random depth =
  if depth = 0 || Seeded.one_in random 3 then Leaf else Node (tree random (depth - 1), text random, tree random (depth - 1))

let scalars random =
  {
    u = ();
    b = Seeded.one_in random 2;
    c = Seeded.pick random [ 'a'; '"' ];
    i32 = Seeded.pick random [ 0l; Int32.min_int; Int32.max_int ];
    i64 = Seeded.pick random [ 1L; Int64.min_int; Int64.max_int ];
    n = Seeded.pick random [ -1n; Nativeint.max_int ];
    f = Seeded.pick random [ 0.; 0.1; -1e300 ];
    bytes = Bytes.of_string (text random);
  }

let rec event random depth =
  match Seeded.below random (if depth = 0 then 4 else 5) with
  | 0 -> Start
  | 1 -> Move (number random, number random)
  | 2 -> Jump (number random, number random)
  | 3 -> Say { text = text random; loud = Seeded.one_in random 2 }
  | _ -> Group (log random (depth - 1))

and log random depth =
  {
    events = some random (fun () -> event random depth);
    index = tree random 3;
    limit = Seeded.pick random [ None; Some 3; Some 4 ];
    counts = Array.of_list (some random (fun () -> ref (number random)));
    tag = Seeded.pick random [ `Plain; `One 1; `Two (2, text random) ];
    scalars = (if Seeded.one_in random 2 then Some (scalars random) else None);
    extra = Seeded.pick random [ `Null; `Assoc [ ("any", `List [ `Int 1 ]) ] ];
  }
