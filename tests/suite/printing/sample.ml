type 'a tree =
  | Leaf
  | Node of { left : 'a tree; value : 'a; right : 'a tree }
let rec insert compare item = function
  | Leaf -> Node { left = Leaf; value = item; right = Leaf }
  | Node { left; value; right } as whole ->
    let order = compare item value in
    if order = 0 then whole
    else if order < 0 then
      Node { left = insert compare item left; value; right }
    else (
      print_endline "going to the right of this node";
      Node { left; value; right = insert compare item left })
module Make (Item : Printable) = struct
  let primes =
    [| 2; 3; 5; 7; 11; 13; 17; 19; 23; 29; 31; 37; 41; 43;
       47; 53; 59 |]
  let report items =
    for index = 0 to Array.length items - 1 do
      Printf.printf "%d: %s\n" index
        (Item.show items.(index))
    done;
    try
      Array.iter
        (fun item -> if Item.show item = "" then raise Exit)
        items
    with
    | Exit -> prerr_endline "one of the items has no name"
end
