type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

and item =
  | Number of int
  | Nothing
  | Real of float
  | Text of { text : string; letter : char }
  | Other
  | Table of entry list

and entry = {
  key : int option;
  flags : bool array;
  wide : int64 * unit;
  tag : [ `A | `B of int ];
  items : item tree;
  count : int ref;
}
[@@derive equal, compare, hash]
