let identity x = x
let compose f g x = f (g x)
let labelled ~first ?(second = 0) ?third () = (first + second, third)
let nested = ([ (1, "one") ], Some (fun x -> x + 1), [| ((), (1., 'c')) |])
let named (x : 'key) (y : 'value) z = (x, y, z)
let ( +! ) = ( + )
let ( * ) = ( *. )
let ( let* ) = Option.bind
let ( .%() ) = Hashtbl.find
let ( mod ) = Float.rem
let counter = ref 0
let format n = Printf.sprintf "%d %s" n
let table : (string, Buffer.t Queue.t) Hashtbl.t = Hashtbl.create 1
let shadowed = 1
let shadowed = "only the last is listed"
external length : string -> int = "%string_length"
external root : float -> float = "caml_sqrt_float" "sqrt" [@@unboxed] [@@noalloc]
external scale : (float [@unboxed]) -> by:(int [@untagged]) -> string -> unit = "scale" "scale_native"

let many_parameters first second third fourth fifth sixth =
  (List.assoc first second, Hashtbl.find third fourth, Result.map_error fifth sixth)
