(* What the list model cannot see: the consumers, effects, allocation, and elements that are not integers. *)

open Strymonas

let numbers = [| 3; 4; 5; 6 |]

macro add a b = << $a + $b >>
macro pair a b = << $a, $b >>
macro even x = << $x land 1 = 0 >>
macro up_to n = from_to << 1 >> n

let () =
  Check.that "fold" ($(of_arr <<numbers>> |> fold (fun z x -> << (10 * $z) + $x >>) << 1 >>) = 13456);
  Check.that "fold_tupled"
    ($(of_arr <<numbers>> |> fold_tupled add << 0 >> (fun z x -> << max $z $x >>) << 0 >>) = (18, 6));
  Check.that "sum_int" ($(of_arr <<numbers>> |> sum_int) = 18);
  Check.that "count" ($(of_string << "four" >> |> count) = 4);
  Check.that "find_first" ($(iota << 1 >> |> flat_map up_to |> find_first (fun x -> << $x > 3 >>)) = Some 4);
  Check.that "find_first finds none" ($(of_arr <<numbers>> |> find_first (fun x -> << $x > 6 >>)) = None)

let () =
  let top = max_int - 1 in
  Check.that "a range ends at max_int" ($(from_to <<top>> <<max_int>> |> take << 5 >> |> count) = 2);
  Check.that "a count may be min_int" ($(of_arr <<numbers>> |> take <<min_int>> |> count) = 0);
  Check.that "a range may be longer than max_int" ($(from_to <<min_int>> <<max_int>> |> take << 5 >> |> count) = 5)

let () =
  let log = Buffer.create 16 in
  let note name value = Buffer.add_string log name; value in
  $(of_arr << note "a" numbers >>
    |> map (fun x -> << note "m" $x >>)
    |> take << note "n" 2 >>
    |> iter (fun x -> << note "i" (ignore ($x + $x)) >>));
  Check.equal ~show:Fun.id "everything is evaluated once, and nothing after take" ~expected:"namimi"
    (Buffer.contents log)

(* In a zip of two nested streams, the state of the second lives in variables outside the loops. *)
macro beside_nested stream = zip_with (fun _ y -> y) (iota << 1 >> |> flat_map up_to) stream |> to_list

let () =
  let delayed =
    $(beside_nested (up_to << 2 >> |> flat_map (fun x -> up_to << 2 >> |> map (fun y -> << lazy ($x, $y) >>))))
  in
  Check.that "a closure keeps its own element" (List.map Lazy.force delayed = [ 1, 1; 1, 2; 2, 1; 2, 2 ]);
  let sums = $(beside_nested
    (of_arr << [| 0.5; 2. |] >> |> flat_map (fun x -> up_to << 2 >> |> scan (fun z _ -> << $z +. $x >>) x))) in
  Check.that "floats as state" (sums = [ 1.; 1.5; 4.; 6. ]);
  let wide = $(beside_nested
    (of_list << [ 7L ] >> |> flat_map (fun x -> up_to << 2 >> |> scan (fun z _ -> << Int64.add $z $x >>) x))) in
  Check.that "boxed integers as state" (wide = [ 14L; 21L ])

let rec reentrant depth =
  if depth = 0 then [ 0 ]
  else $(beside_nested
    (up_to << 2 >> |> flat_map (fun _ -> of_list << reentrant (depth - 1) >> |> map (add <<depth>>))))

let () = Check.that "each run has its own state" (reentrant 2 = [ 3; 3; 3; 3 ])

let hard_case n =
  $(let nested = iota << 1 >> |> flat_map (fun x -> up_to x |> filter even |> map_accum pair x) in
    zip_with add nested (nested |> drop << 3 >> |> scan add << 0 >>) |> take <<n>> |> sum_int)

let () =
  let allocated n =
    let before = Gc.minor_words () in
    ignore (Sys.opaque_identity (hard_case n));
    Gc.minor_words () -. before
  in
  Check.that "nothing is allocated for an element" (allocated 10_000 = allocated 0)
