(* Or-patterns and aliases. An alias has the type of its pattern, not that of the subject. *)
let either = function (x, 0) | (0, x) -> x | _ -> 1
let retype = function None as none -> none | Some n -> Some (string_of_int n)
let errors = function (Error _ as error) -> error | Ok () -> Ok 1
type ('a, 'b) two = { first : 'a; mutable second : 'b }
let refield = function { first = None; _ } as same -> same | { second; _ } -> { first = Some 1; second }
let letter = function 'a' .. 'z' | 'A' .. 'Z' -> true | _ -> false
let forced (lazy [| x; _ |]) = x

(* Polymorphic variants are closed unless some case takes every other tag. *)
let closed = function `A -> 0 | `B n -> n
let opened = function `A -> 0 | _ -> 1
let half = function `A, _ -> 0 | _, `B -> 1 | `C, _ -> 2
let nested = function Some `A -> 0 | Some `B | None -> 1
let both = function `A, `X -> 0 | `B, _ -> 1
type small = [ `One | `Two of int ]
let widen = function #small as tag -> tag | `Three -> `One
let narrow = function (`A | `B) as tag -> Some tag | _ -> None

(* Equations and existential types. *)
type _ ty = Int : int ty | Pair : 'a ty * 'b ty -> ('a * 'b) ty
let rec zero : type a. a ty -> a = function Int -> 0 | Pair (a, b) -> (zero a, zero b)
type packed = Packed : 'a ty * 'a -> packed
let repack (Packed (type a) (ty, value : a ty * a)) = Packed (ty, (value : a))
let same : type a. a ty -> a -> int = fun ty value -> match ty, value with Int, 0 | Pair _, _ -> 0 | Int, n -> n

let annotated (type a) (ty : a ty) (value : a) = match ty, value with Int, ((_ : a) as x) | Pair _, (x : a) -> x

(* Refutation. *)
type empty = |
let absurd : empty -> 'a = function _ -> .
let left : (int, empty) Either.t -> int = function Left n -> n | Right _ -> .
let only : int ty -> int = function Int -> 0 | _ -> .
let agree : type a. a ty * a ty -> int = function Int, Int -> 0 | Pair _, Pair _ -> 1 | _ -> .

(* Modules, opens and exceptions. *)
module type Counter = sig type t val start : t val read : t -> int end
let initial (module C : Counter) = C.read C.start
module Shape = struct type t = Dot | Line of { length : int } let length = "hidden" end
let length = 1
let measure = function Shape.(Line { length = n }) -> n + length | Shape.(Dot) -> 0
let found f = match f () with Some x -> x | None | exception Not_found -> 0
type poly = { apply : 'a. 'a -> 'a }
let twice { apply } = (apply 1, apply "a")

(* Recursive values. *)
let rec ones = 1 :: ones
let rec cell = { first = (fun () -> cell.second); second = 0 }
let rec later = lazy (Lazy.force later + 1)
let rec named = let tail = 2 :: named in 1 :: tail
let rec counted = let calls = ref 0 in fun n -> incr calls; if n = 0 then !calls else counted (n - 1)
let rec stored = ref (fun () -> !stored () + 1)
