type t
type raw_data = nativeint

external repr : 'a -> t = "%identity"
external obj : t -> 'a = "%identity"
external magic : 'a -> 'b = "%identity"
external is_int : t -> bool = "%obj_is_int"
external tag : t -> int = "caml_obj_tag" [@@noalloc]
external size : t -> int = "%obj_size"
external reachable_words : t -> int = "caml_obj_reachable_words"
external field : t -> int -> t = "%obj_field"
external set_field : t -> int -> t -> unit = "%obj_set_field"
external raw_field : t -> int -> raw_data = "caml_obj_raw_field"
external set_raw_field : t -> int -> raw_data -> unit = "caml_obj_set_raw_field"
external new_block : int -> int -> t = "caml_obj_block"
external dup : t -> t = "caml_obj_dup"
external add_offset : t -> Int32.t -> t = "caml_obj_add_offset"
external with_tag : int -> t -> t = "caml_obj_with_tag"

let is_block value = not (is_int value)

(* Floats are boxed everywhere, in arrays and records too. *)
let double_field block index : float = obj (field block index)
let set_double_field block index (number : float) = set_field block index (repr number)

let first_non_constant_constructor_tag = 0
let last_non_constant_constructor_tag = 243
let forcing_tag = 244
let cont_tag = 245
let lazy_tag = 246
let closure_tag = 247
let object_tag = 248
let infix_tag = 249
let forward_tag = 250
let no_scan_tag = 251
let abstract_tag = 251
let string_tag = 252
let double_tag = 253
let double_array_tag = 254
let custom_tag = 255
let int_tag = 1000
let out_of_heap_tag = 1001
let unaligned_tag = 1002

module Extension_constructor = struct
  type t = extension_constructor

  let of_val value : t =
    let value = repr value in
    let constructor = if tag value = 0 && size value > 0 then field value 0 else value in
    if tag constructor = object_tag && tag (field constructor 0) = string_tag then obj constructor
    else invalid_arg "Obj.extension_constructor"

  let name (constructor : t) : string = obj (field (repr constructor) 0)
  let id (constructor : t) : int = obj (field (repr constructor) 1)
end

(* Keys are held strongly: when they would vanish must not affect an expansion. *)
module Ephemeron = struct
  type obj_t = t
  type t = { keys : obj_t Weak.t; mutable data : obj_t option }

  let max_ephe_length = Sys.max_array_length - 2
  let create length = { keys = Weak.create length; data = None }
  let length { keys; _ } = Weak.length keys
  let get_key { keys; _ } index = Weak.get keys index
  let get_key_copy { keys; _ } index = Weak.get_copy keys index
  let set_key { keys; _ } index key = Weak.set keys index (Some key)
  let unset_key { keys; _ } index = Weak.set keys index None
  let check_key { keys; _ } index = Weak.check keys index
  let blit_key source from target start count = Weak.blit source.keys from target.keys start count
  let get_data { data; _ } = data
  let get_data_copy { data; _ } = Option.map dup data
  let set_data ephemeron data = ephemeron.data <- Some data
  let unset_data ephemeron = ephemeron.data <- None
  let check_data { data; _ } = Option.is_some data
  let blit_data source target = target.data <- source.data
end
