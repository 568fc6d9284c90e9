module type Ordered = sig
  type t
  val compare : t -> t -> int
end

module type Abstract = sig module type Inner module M : Inner end
module Text = String
module Numbers : Ordered with type t = int = Int
module Both (First : Ordered) (Second : Ordered) = struct
  type t = First.t * Second.t
  let compare (a, b) (c, d) = match First.compare a c with 0 -> Second.compare b d | order -> order
end
module Pairs = Both (Numbers) (Text)
module type Step = (Ordered -> Ordered) -> Ordered -> sig end
module Fresh () : sig type t end = struct type t = int end

module rec Even : sig val test : int -> bool end = struct let test n = n = 0 || Odd.test (n - 1) end
and Odd : sig val test : int -> bool end = struct let test n = n > 0 && Even.test (n - 1) end

type set = Set.Make(Text).t
let packed = (module Numbers : Ordered with type t = int)
let unpacked (type a) (module M : Ordered with type t = a) x = M.compare x x

module List = struct let count = List.length end
let hidden_by_list = Stdlib.List.to_seq [ Either.Left 1 ]
