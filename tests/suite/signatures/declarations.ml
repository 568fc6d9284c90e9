type abstract
type +'a covariant
type (-'a, !'b) marked
type number = int [@@immediate]
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
and pair = One of (int * int) | Callback of (int -> int)
type record = { name : string; mutable count : int; apply : 'a. 'a list -> 'a; children : record list }
type inline = Point of { x : float; mutable y : float }
type _ term = Int : int -> int term | Pair : 'a term * 'b term -> ('a * 'b) term | Hidden : 'a * ('a -> int) -> int term
type never = |
type 'a list_again = 'a list = [] | ( :: ) of 'a * 'a list_again
type wrapper = Wrapper of string [@@unboxed]
type 'a element = 'b constraint 'a = 'b list
type positive = private int
type 'a sealed = private Sealed of 'a
type some_object = private < size : int ; .. >
type some_tags = private [> `A ]
type 'a message = ..
type 'a message += Text of string | Value of 'a
type _ message += Count : int message
exception Simple
exception Located of { line : int }

module Inner = struct
  type nonrec record = record list
  type nonrec 'a ref = 'a ref option
end
