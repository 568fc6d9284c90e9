type 'a t = 'a CamlinternalLazy.t

exception Undefined = CamlinternalLazy.Undefined

external force : 'a t -> 'a = "%lazy_force"
external from_val : 'a -> 'a t = "caml_lazy_make_forward"

let force_val suspension = force suspension
let from_fun f = lazy (f ())
let map f suspension = lazy (f (force suspension))

let is_val (suspension : 'a t) =
  let tag = Obj.tag (Obj.repr suspension) in
  tag <> Obj.lazy_tag && tag <> Obj.forcing_tag

let map_val f suspension = if is_val suspension then from_val (f (force suspension)) else map f suspension
