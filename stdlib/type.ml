type (_, _) eq = Equal : ('a, 'a) eq

module Id = struct
  (* The field only makes the type injective. *)
  type 'a t = { uid : int; _witness : ('a, 'a) eq }

  external assume : ('a, 'a) eq -> ('a, 'b) eq = "%identity"

  let made = ref 0
  let make () = incr made; { uid = !made; _witness = Equal }
  let uid id = id.uid
  let provably_equal a b = if a.uid = b.uid then Some (assume Equal) else None
end
