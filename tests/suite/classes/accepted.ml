class virtual ['a] source ?(limit = 10) ~name () =
  object (self : 'self)
    val mutable count = 0
    val name : string = name
    method virtual next : 'a option
    method private spend = count <- count + 1; count <= limit
    method fresh = {< count = 0 >}
    method same (other : 'self) = other#name = name
    method name = name
    method fold : 'b. ('b -> 'a -> 'b) -> 'b -> 'b =
      fun add sum -> match self#next with Some x when self#spend -> self#fold add (add sum x) | _ -> sum
    initializer ignore self#name
  end

class ones = object
  inherit [int] source ~name:"ones" () as super
  method next = if count < 5 then Some 1 else None
  method! name = "the " ^ super#name
  method spend = super#spend
end

class virtual ['a] later = ['a] source ~name:"later"

class ['a] cell first =
  let copy (x : 'a) = x in
  object method get : 'a = copy first end

class node = object (self)
  val mutable links : link list = []
  method join other = links <- new link (self :> node) other :: links
end

and link (first : node) (second : node) = object method ends = (first, second) end

class type sized = object method size : int end
class type ['a] bag = object inherit sized method pick : 'a method map : ('a -> 'b) -> 'b list end

class hidden : sized = object (self) val secret = 1 method private helper = secret method size = self#helper end

type _ term = Int : int -> int term | Pair : 'a term * 'b term -> ('a * 'b) term

let evaluator = object (self)
  method run : type a. a term -> a = function Int n -> n | Pair (a, b) -> (self#run a, self#run b)
end

let total (items : #sized list) = List.fold_left (fun sum item -> sum + item#size) 0 items
let polymorphic = object method empty = [] end
let partial = new cell

module Sealed : sig
  class virtual shape : float -> object method virtual area : float method scale : float end
end = struct
  class virtual shape scale = object val unused = () method virtual area : float method scale : float = scale end
end

type +'a producer = unit -> 'a
type (+'a, -'b) pipe = Pipe of 'a producer * ('b -> unit)
type 'a keyed = 'b list constraint 'a = < key : 'b; .. >
type row = private [> `Known of row ]
type wrapped = Wrapped of int [@@unboxed] [@@immediate]

let widen pipe = (pipe : ([ `A ], [ `A | `B ]) pipe :> ([ `A | `B ], [ `A ]) pipe)
