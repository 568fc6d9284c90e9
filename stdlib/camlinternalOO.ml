(* An object is a block of its methods, its identity and its variables. The methods are an array in which each label,
   in ascending order, is followed by a function of the object. *)

type tag = int

external fresh_identity : unit -> int = "caml_fresh_oo_id"

(* An object under construction. Every list has the latest entry first. *)
type draft = {
  mutable size : int;
  mutable slots : (string * int) list;
  mutable values : (int * Obj.t) list;
  mutable methods : (tag * Obj.t) list;
  mutable initializers : (Obj.t -> unit) list;
}

let public_method_label name =
  let hash = String.fold_left (fun hash c -> (223 * hash) + Char.code c) 0 name land 0x7FFF_FFFF in
  if hash > 0x3FFF_FFFF then hash - 0x8000_0000 else hash

(* A class adds to the draft of its heir, if it has one. *)
let start = function
  | Some draft -> draft
  | None -> { size = 2; slots = []; values = []; methods = []; initializers = [] }

let slot draft name =
  match List.assoc_opt name draft.slots with
  | Some index -> index
  | None ->
      let index = draft.size in
      draft.size <- index + 1;
      draft.slots <- (name, index) :: draft.slots;
      index

let set_variable draft index value = draft.values <- (index, value) :: draft.values
let set_method draft label body = draft.methods <- (label, body) :: draft.methods
let add_initializer draft body = draft.initializers <- body :: draft.initializers
let methods draft = draft.methods
let inherited (methods : (tag * Obj.t) list) label = List.assq label methods

let table methods =
  let rec flatten = function
    | (label, body) :: (same, _) :: rest when label = same -> flatten ((label, body) :: rest)
    | (label, body) :: rest -> Obj.repr label :: body :: flatten rest
    | [] -> []
  in
  Array.of_list (flatten (List.stable_sort (fun (a, _) (b, _) -> Int.compare a b) methods))

let finish heir draft =
  if Option.is_some heir then Obj.repr ()
  else begin
    let self = Obj.new_block Obj.object_tag draft.size in
    Obj.set_field self 0 (Obj.repr (table draft.methods));
    Obj.set_field self 1 (Obj.repr (fresh_identity ()));
    List.iter (fun (index, value) -> Obj.set_field self index value) (List.rev draft.values);
    List.iter (fun body -> body self) (List.rev draft.initializers);
    self
  end

let copy (original : 'a) : 'a =
  let self = Obj.dup (Obj.repr original) in
  Obj.set_field self 1 (Obj.repr (fresh_identity ()));
  Obj.obj self
