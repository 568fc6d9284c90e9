(* A comment (* within a comment *) with "a string *)" and isn't '"' {|*)|} *)
open! List
open ~Other
module ~N = Map.Make (String)
type ('a, +!'b) t = private A | B of { mutable x : 'a [@k]; y : 'c. 'c -> 'b } | C : int * 'b -> (int, 'b) t
and u = [< `A | `B of & int & bool > `A ] * < m : int; .. > * (module S with type t = int) * int #c [@@derive show]
type e = ..
type e += E of int | F = G
exception H of string
external ( .%(;..)<- ) : ?l:int -> k:'a -> unit = "a" {|b|} [@@noalloc]
let rec f ~a ?(b : int = -1) ?c:(d, _ = 1., 'x') (type v) { p; M.q = [| r |]; _ } : int =
  match%e a.(0).x <- b.[1]; c.{1, 2} with
  | [ 'a' .. 'z' ] | _ :: _ as l when l <> [] -> if !a then -b else lazy (assert false)
  | exception (M.(E x) : exn) -> for i = 0 to 9 do while true do () done done
  | effect Y v, k -> let* x and* y = 0x1Fl in (x :> t), { r with x; y : int = 2 }, "two\n\
      lines
      "
  | #u | `T (module X : S) -> .
and g : type a. a -> a = fun x -> let module M = F (val x) () in let exception E in M.(new c # m)
module rec P : sig
  val v : int
  module type T := sig end
  type t := int
  macro m : int expr -> int expr
  static val s : int
  include module type of Q with type t := u and module R = F(X).Y
end = functor (X : S -> T) -> struct let x = 1;; print x end
class virtual ['a] c x = let y = x in object (self : 's)
  inherit! d y ~l:1 as super
  val mutable v = {%e|text|}
  method private virtual m : 'b. 'b
  method n z = v <- z; {< v >}
  initializer ()
end
class type k = object val x : int method m : int constraint 'a = int end
[%%item: val x : int] [@@@floating? Some x when x]
macro rec power n x = if n = 0 then <<1>> else <<$x*$(power (n-1) x)>>
static w : (x : string; y : int |- string expr) = let$ s : int = << y >> in << (s with x = 1; y) >>
macro swap e = match$ e with << $a - $_ >> -> a | _ -> rewrite$ e with | << 0 >> -> let macro z = e in z
let n = $(~Other.f [%box 1 + $b])
