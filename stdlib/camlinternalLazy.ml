(* A lazy value is a block of one field, whose tag says whether that is the function or its result. *)
type 'a t = 'a lazy_t

exception Undefined

external set_tag : Obj.t -> int -> unit = "caml_obj_set_tag"

let force_lazy_block (suspension : 'a t) : 'a =
  let block = Obj.repr suspension in
  let compute : unit -> Obj.t = Obj.obj (Obj.field block 0) in
  let settle tag contents = Obj.set_field block 0 contents; set_tag block tag in
  settle Obj.forcing_tag (Obj.repr ());
  match compute () with
  | result -> settle Obj.forward_tag result; Obj.obj result
  | exception problem -> settle Obj.lazy_tag (Obj.repr (fun () -> raise problem)); raise problem

let force (suspension : 'a t) : 'a =
  let block = Obj.repr suspension in
  let tag = Obj.tag block in
  if tag = Obj.lazy_tag then force_lazy_block suspension
  else if tag = Obj.forward_tag then Obj.obj (Obj.field block 0)
  else if tag = Obj.forcing_tag then raise Undefined
  else Obj.obj block

let force_gen ~only_val:_ suspension = force suspension
