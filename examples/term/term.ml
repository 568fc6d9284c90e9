(* An ordinary module with state. It knows nothing of macros. *)
type t = Var of int | Lam of int * t | App of t * t

let last = ref 0

let fresh () =
  incr last;
  !last

let rec show = function
  | Var v -> "x" ^ string_of_int v
  | Lam (v, body) -> Printf.sprintf "(fun x%d -> %s)" v (show body)
  | App (f, a) -> show f ^ " " ^ show a
