type colour = [ `Red | `Rgb of int * int * int ]

let opened = `A 1
let closed = function `A -> 0 | `B n -> n
let bounded x = match x with `A -> `A | `B -> x
let named = function #colour -> true
let extended = function #colour as c -> c | `Other -> `Red
let rec length = function `Nil -> 0 | `Cons (_, rest) -> 1 + length rest
let conjunction x = (match x with `A n -> n + 1) + match x with `A s -> String.length s
let area shape = shape#width * shape#height
let same_object shape = ignore shape#width; shape
let itself = object (self) method again = self end
let empty = object end
let polymorphic (o : < apply : 'a. 'a -> 'a >) = (o#apply 1, o#apply "")
