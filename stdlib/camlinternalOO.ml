(* An object is a block of its methods, its identity and its variables. The methods are an array in which each label,
   in ascending order, is followed by a function of the object. *)

type tag = int

external fresh_identity : unit -> int = "caml_fresh_oo_id"

(* A parent that is being inherited, and the variables and methods that its type shows. *)
type parent = { number : int; variables : string array; tags : tag array }

(* An object under construction. Every list has the latest entry first. *)
type draft = {
  mutable size : int;
  mutable inherited : int;
  mutable parents : parent list;
  mutable slots : ((int * string) * int) list;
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
  | None -> { size = 2; inherited = 0; parents = []; slots = []; values = []; methods = []; initializers = [] }

(* The number of the innermost parent that hides a name, or 0. What is hidden cannot be overridden. *)
let owner draft is_shown =
  match List.find_opt (fun parent -> not (is_shown parent)) draft.parents with
  | Some parent -> parent.number
  | None -> 0

let label draft tag = tag + (owner draft (fun parent -> Array.memq tag parent.tags) lsl 32)

let slot draft name =
  let key = (owner draft (fun parent -> Array.mem name parent.variables), name) in
  match List.assoc_opt key draft.slots with
  | Some index -> index
  | None ->
      let index = draft.size in
      draft.size <- index + 1;
      draft.slots <- (key, index) :: draft.slots;
      index

(* Gives the methods as they are after the parent has added its own. *)
let inherit_from draft variables tags parent =
  let outer = draft.parents in
  draft.inherited <- draft.inherited + 1;
  draft.parents <- { number = draft.inherited; variables; tags } :: outer;
  parent (Some draft);
  draft.parents <- outer;
  draft.methods

let set_variable draft index value = draft.values <- (index, value) :: draft.values
let set_method draft label body = draft.methods <- (label, body) :: draft.methods
let add_initializer draft body = draft.initializers <- body :: draft.initializers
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
