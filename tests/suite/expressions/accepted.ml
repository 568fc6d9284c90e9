(* Generalisation and the relaxed value restriction. *)
let identity x = x
let pair = let twice = identity identity in (twice 1, twice 2)
let empty = List.rev []
let matched = match identity with f -> (f 1, f "one")
let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)
type 'a nest = Flat of 'a | Deeper of ('a * 'a) nest
let rec depth : 'a. 'a nest -> int = function Flat _ -> 0 | Deeper inner -> 1 + depth inner
let forever () = while true do () done

(* Labels. *)
let range ?(step = 1) ~first ~last () = (last - first) / step
let commuted = range ~last:9 ~first:1 ()
let partial = range ~last:9
let forwarded ?step () = range ?step ~first:0 ~last:1 ()
let distance ~from ~until = until - from
let unlabelled = distance 1 2
let scale ?(by = 2) x = by * x
let dropped = List.map scale [ 1; 2 ]
let piped = 3 |> scale |> scale ~by:4
let applied = scale @@ 3
let in_order f = f ~a:1 ~b:2

(* Records and constructors that the type chooses. *)
module Hidden = struct type colour = Red | Green type point = { x : int; y : int } end
type flat = { x : float; y : float }
type solid = { x : float; y : float; z : float }
let by_fields = { x = 1.; y = 2. }
let by_annotation (p : Hidden.point) = p.x
let qualified = { Hidden.x = 1; y = 2 }
let colours : Hidden.colour list = [ Red; Green ]
let chosen ?(colour : Hidden.colour = Red) () = colour
type 'a cell = { contents : 'a; mutable reads : int }
let retyped cell = { cell with contents = "text" }
type sorter = { sort : 'a. 'a list -> 'a list }
let sorted = let s = { sort = (fun l -> List.sort compare l) } in (s.sort [ 1 ], s.sort [ "a" ])
type shape = Square of { mutable side : int } | Dot
let grow = function Square r -> r.side <- r.side + 1; Square { r with side = 0 } | Dot -> Dot

(* Equations and existential types. *)
type _ term = Int : int -> int term | Pair : 'a term * 'b term -> ('a * 'b) term | First : ('a * _) term -> 'a term
let rec eval : type a. a term -> a = function
  | Int n -> n
  | Pair (a, b) -> (eval a, eval b)
  | First p -> fst (eval p)
type (_, _) equal = Same : ('a, 'a) equal
let cast (type a b) (Same : (a, b) equal) (x : a) : b = x
let add_to (type a) (proof : (a, int) equal) (x : a) = let Same = proof in x + 1
let impossible : (int, string) equal -> 'a = function _ -> .
type shown = Shown : 'a * ('a -> string) -> shown
let show (Shown (x, print)) = print x

(* Tags and coercions. *)
let sign = function `Plus -> 1 | `Minus -> -1
let widen x = (x : [ `A ] :> [ `A | `B ])
let opened x = (x :> [ `A | `B ])
let narrow = function (`A | `B) as tag -> Some tag | `C -> None

(* Formats. *)
let line () = format_of_string "%s = %*d %a%t"
let scanned () = format_of_string "%r %_r %_d"
let nested () = format_of_string "%(%d%s%) %{%f%}"

(* Operators, modules and exceptions inside expressions. *)
let ( let* ) = Option.bind
let ( and* ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let sum a b c = let* a = a and* b = b and* c = c in Some (a + b + c)
let ( .%() ) = Hashtbl.find
let lookup table = table.%("key")
module type Ordered = sig type t val compare : t -> t -> int end
let unique (type a) (module O : Ordered with type t = a) items =
  let module S = Set.Make (O) in
  S.(elements (of_list items))
let letters = unique (module Char) [ 'a' ]
let first_positive l =
  let exception Found of int in
  match List.iter (fun x -> if x > 0 then raise (Found x)) l with () -> None | exception Found x -> Some x
type _ Effect.t += Ask : int Effect.t
let answer f = try f () with effect Ask, k -> (raise Exit : (int, 'a) Effect.Deep.continuation -> 'a) k

(* An annotation's parts stay apart, so an equation used for one does not reach another. *)
let same_flag : bool -> bool = fun flag -> flag
let to_flag (type a) (proof : (a, bool) equal) (x : a) = match proof with Same -> same_flag x
type ring = Ring of ring array
let rec ring = Ring [| ring |]
