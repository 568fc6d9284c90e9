let show label f =
  print_endline (label ^ ": " ^ try f () with problem -> "raises " ^ Printexc.to_string problem)
let ints list = "[" ^ String.concat ";" (List.map string_of_int list) ^ "]"
let maybe = function None -> "None" | Some n -> "Some " ^ string_of_int n
let seed = ref 1
let draw bound = seed := (!seed * 1103515245 + 12345) land 0x3FFFFFFF; (!seed lsr 8) mod bound

module M = Map.Make (Int)
module S = Set.Make (Int)

(* [exists] visits a root before its sides, which shows the shape of a tree. *)
let visits walk = let seen = ref [] in ignore (walk (fun k -> seen := k :: !seen; false)); ints (List.rev !seen)
let set_shape s = visits (fun p -> S.exists p s)
let map_shape m = visits (fun p -> M.exists (fun k _ -> p k) m)

let () =
  List.iter (fun size ->
      let xs = List.init size (fun _ -> draw 50) and ys = List.init 12 (fun _ -> draw 50) in
      let a = S.of_list xs and b = S.of_seq (List.to_seq ys) and even n = n land 1 = 0 in
      let below, _, above = S.split 20 a in
      List.iter (fun s -> show "set" (fun () -> set_shape s))
        S.[ a; b; union a b; inter a b; diff a b; filter even a; snd (partition even a); below; above;
            map (fun n -> n * 7 mod 23) a; filter_map (fun n -> if even n then Some (n / 4) else None) a;
            List.fold_right remove ys a ];
      show "set" (fun () ->
          ints S.(compare a b :: cardinal a :: List.of_seq (Seq.append (to_seq_from 40 a) (to_rev_seq b)))
          ^ maybe (S.find_last_opt (fun n -> n < 20) a) ^ string_of_bool (S.subset (S.inter a b) a) ^ string_of_bool (S.disjoint a b));
      let of_keys keys = M.of_list (List.map (fun k -> (k, k)) keys) in
      let a = of_keys xs and b = of_keys ys in
      show "merge" (fun () -> visits (fun p -> M.merge (fun k x _ -> ignore (p k); x) a b));
      show "union" (fun () -> visits (fun p -> M.union (fun k x _ -> ignore (p k); Some x) a b));
      List.iter (fun m -> show "map" (fun () -> map_shape m))
        M.[ a; union (fun _ _ _ -> None) a b; merge (fun _ _ y -> y) a b; filter (fun k _ -> even k) a;
            filter_map (fun k _ -> if even k then None else Some k) a; List.fold_right remove ys a ];
      show "map" (fun () -> ints [ M.compare compare a b; fst (M.choose a); fst (M.find_first (fun k -> k > 9) a) ]))
    [ 0; 4; 9; 40 ]

let () =
  let open Hashtbl in
  let keys table = ints (fold (fun k v rest -> k :: v :: rest) table []) in
  let table = create 1 in
  for i = 1 to 90 do
    match draw 5 with 0 -> remove table (draw 60) | 1 -> replace table (draw 60) i | _ -> add table (draw 60) i
  done;
  show "table" (fun () -> keys table);
  show "find_all" (fun () -> String.concat "" (List.init 20 (fun k -> ints (find_all table k))));
  show "stats" (fun () -> let s = stats table in ints (s.num_buckets :: length table :: Array.to_list s.bucket_histogram));
  show "rebuild" (fun () -> keys (rebuild (copy table)));
  filter_map_inplace (fun k v -> if k mod 3 = 0 then Some (-v) else None) table;
  show "filtered" (fun () -> ints (length table :: List.of_seq (to_seq_values table)));
  show "find" (fun () -> reset table; string_of_int (find table 1));
  let module T = Make (struct type t = string let equal = String.equal let hash = String.length end) in
  let words = T.of_seq (List.to_seq [ ("a", 1); ("bb", 2); ("c", 3); ("a", 4) ]) in
  show "functor" (fun () -> String.concat " " (List.of_seq (T.to_seq_keys words)) ^ maybe (T.find_opt words "a"));
  show "labels" (fun () -> MoreLabels.Hashtbl.add table ~data:2 ~key:1; keys table)

let () =
  let q = Queue.of_seq (Seq.init 4 succ) and r = Queue.create () and s = Stack.of_seq (Seq.init 4 succ) in
  Queue.add 9 r; Queue.transfer (Queue.copy q) r; Queue.drop q;
  show "queue" (fun () -> ints (List.of_seq (Seq.append (Queue.to_seq q) (Queue.to_seq r))));
  show "queue" (fun () -> Queue.clear q; string_of_int (Queue.pop q));
  show "stack" (fun () -> Stack.drop s; ints (Stack.length s :: List.of_seq (Stack.to_seq s)));
  show "stack" (fun () -> Stack.clear s; string_of_int (Stack.top s))

let () =
  let open Dynarray in
  let a = create () in
  let all a = ints (capacity a :: to_list a) in
  show "get" (fun () -> string_of_int (get a 0));
  show "get_last" (fun () -> string_of_int (get_last a));
  append_list a (List.init 10 succ);
  show "dynarray" (fun () -> all a ^ all (map succ a) ^ all (filter (( < ) 5) a) ^ all (copy a));
  show "get" (fun () -> string_of_int (get a 10));
  show "set" (fun () -> set a 10 0; "");
  show "make" (fun () -> all (make (-1) 0));
  show "iter" (fun () -> iter (fun n -> if n = 1 then add_last a 0) a; "");
  show "blit" (fun () -> blit ~src:a ~src_pos:0 ~dst:a ~dst_pos:9 ~len:4; all a);
  show "blit" (fun () -> blit ~src:a ~src_pos:12 ~dst:a ~dst_pos:0 ~len:4; all a);
  show "pop" (fun () -> truncate a 3; let last = pop_last a in fit_capacity a; ints (last :: List.of_seq (to_seq_rev a)) ^ all a)

let () =
  let open Seq in
  let all seq = "[" ^ String.concat ";" (List.of_seq (map string_of_int (take 14 seq))) ^ "]" in
  let nested seqs = String.concat "" (List.of_seq (map all (take 5 seqs))) and few = init 5 succ in
  List.iter (fun seq -> show "seq" (fun () -> all seq))
    [ cycle few; cycle empty; iterate (( * ) 2) 1; scan ( + ) 0 few; drop 3 few; interleave few (ints 10);
      sorted_merge Int.compare few (ints 3); map_product (fun a b -> (10 * a) + b) few (ints 0);
      map_product (fun a b -> (10 * a) + b) (take 3 few) (take 2 few); flat_map (fun n -> take n (repeat n)) few;
      mapi ( * ) few; drop_while (( > ) 3) few; of_dispenser (to_dispenser few); snd (partition (( > ) 3) few) ];
  show "group" (fun () -> nested (group (fun a b -> a / 2 = b / 2) few));
  show "transpose" (fun () -> nested (transpose (map (fun n -> init n Fun.id) few)));
  show "memoize" (fun () -> let s = memoize (map (fun n -> print_int n; n) few) in all (append s s));
  show "once" (fun () -> let s = once few in all (append s s));
  show "take" (fun () -> all (take (-1) few))
