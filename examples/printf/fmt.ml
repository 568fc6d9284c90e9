(* A format of type [('a, 'r) t] takes the arguments that ['a] has before ['r]. *)
type (_, _) t =
  | Int : (int -> 'r, 'r) t
  | Lit : string -> ('r, 'r) t
  | Cat : ('a, 'b) t * ('b, 'r) t -> ('a, 'r) t

let ( % ) left right = Cat (left, right)
