let plain : int = "text"
type pairs = (int * string) list
let inner (x : pairs) : (int * bool) list = x
let cycle x = x x
let forgotten_unit : float = Sys.time
let forgotten_bang r = r := 1; r + 1
let missing_method (o : < a : int >) : < a : int; b : int > = o
let method_type (o : < a : int >) : < a : bool > = o
let missing_tag (x : [ `A ]) : [ `A | `B | `C ] = x
let tag_type (x : [ `A of int ]) : [ `A of bool ] = x
type any = Any : 'a -> any
let escape (Any x) = x
type t = First
let first = First
module Later = struct
  type t = Second
  let hidden : t = first
end
