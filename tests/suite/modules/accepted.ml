module type ORDERED = sig type t val compare : t -> t -> int end

module Pair (A : ORDERED) (B : ORDERED) : ORDERED with type t = A.t * B.t = struct
  type t = A.t * B.t
  let compare (a, b) (c, d) = match A.compare a c with 0 -> B.compare b d | order -> order
end

module Sealed (X : ORDERED) : sig type t val make : X.t -> t end = struct type t = X.t let make x = x end
module First = Sealed (Int)
module Second = Sealed (Int)
let applicative = [ First.make 1; Second.make 2 ]
let by_path (x : Sealed(Int).t) : First.t = x
module Nameless = Sealed (struct type t = char let compare = compare end)

module Fresh () : sig type t val zero : t end = struct type t = int let zero = 0 end
module One = Fresh ()

module Twice (F : functor (X : ORDERED) -> ORDERED) (X : ORDERED) = F (F (X))

module type NESTED = sig
  module Key : sig type t end
  module type ENTRY
  type 'a table
  val find : Key.t -> 'a table -> 'a
end

module type REPLACED = NESTED with type Key.t := string and type 'a table := (string * 'a) list
module type BY_MODULE = NESTED with module Key := Char and module type ENTRY = ORDERED

module type LOCAL = sig
  type 'a pair := 'a * 'a
  module L := List
  val ends : 'a L.t -> 'a pair
end

module type ROW = sig type t = private [> `A ] end with type t = private [> `A | `B ]

module Shadowing = struct
  include Nameless
  type t = bool
  let make = not
end

module Opening = struct
  open struct type count = int let start : count = 0 end
  let next = start + 1
end

module Alias = Shadowing
module type OF_ALIAS = module type of Alias
module type OF_MODULE = module type of One

module rec Tree : sig type t = Leaf | Node of Forest.t val size : t -> int end = struct
  type t = Leaf | Node of Forest.t
  let size = function Leaf -> 1 | Node forest -> Forest.size forest
end

and Forest : sig type t val size : t -> int val single : t end = struct
  type t = Tree.t list
  let size = List.fold_left (fun total tree -> total + Tree.size tree) 0
  let single = [ Tree.Leaf ]
end

let sort (type a) (module O : ORDERED with type t = a) = List.sort O.compare
let sorted = sort (module struct type t = int let compare = ( - ) end) [ 2; 1 ]
let packed = (module Pair (Int) (Char) : ORDERED with type t = int * char)
module Unpacked = (val packed)

module Weak : sig type t val cell : t list ref end = struct
  type t = A
  let cell = ref []
end

module type COPY = sig type t val compare : t -> t -> int end
let same_layout (m : (module ORDERED)) : (module COPY) = m
