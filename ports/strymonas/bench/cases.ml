open Strymonas

type t = { name : string; fused : (unit -> int) list; by_hand : (unit -> int) list; with_seq : unit -> int }

let digits n = Array.init n (fun i -> i mod 10)
let long = digits 1_000_000
let medium = digits 100_000
let square_root = digits 1_000
let short = digits 10

macro add a b = << $a + $b >>
macro times a b = << $a * $b >>
macro product outer inner = of_arr outer |> flat_map (fun x -> of_arr inner |> map (times x))

(* The loops by hand skip bounds checks too. *)
external ( .!() ) : 'a array -> int -> 'a = "%array_unsafe_get"

(* OCaml 4.13 lacks [Seq.map2] and [Seq.take]. *)
let rec seq_zip f left right () =
  match left () with
  | Seq.Nil -> Seq.Nil
  | Seq.Cons (x, left) -> (
    match right () with Seq.Nil -> Seq.Nil | Seq.Cons (y, right) -> Seq.Cons (f x y, seq_zip f left right))

let rec seq_take n items () =
  if n = 0 then Seq.Nil
  else match items () with Seq.Nil -> Seq.Nil | Seq.Cons (x, rest) -> Seq.Cons (x, seq_take (n - 1) rest)

let seq = Array.to_seq
let seq_sum = Seq.fold_left ( + ) 0
let seq_product outer inner = seq outer |> Seq.flat_map (fun x -> seq inner |> Seq.map (fun y -> x * y))

(* The time of a small loop depends on where it lies in memory. So each is compiled at several addresses, which the
   functions in between push apart. *)
macro placed loop =
  let spacer i = << fun () -> $(Expr.of_int i) >> in
  let copy i = << Sys.opaque_identity ($loop, $(Expr.of_list spacer (List.init i Fun.id))) >> in
  << List.map fst $(Expr.of_list copy [ 0; 1; 2; 3; 4; 5 ]) >>

let case name a b fused by_hand with_seq =
  let on_data f () = f (Sys.opaque_identity a) (Sys.opaque_identity b) in
  { name; fused = List.map on_data fused; by_hand = List.map on_data by_hand; with_seq = on_data with_seq }

let sum =
  case "sum" long long
    [%placed (fun a _ -> $(of_arr <<a>> |> sum_int))]
    [%placed (fun a _ ->
      let sum = ref 0 in
      for i = 0 to Array.length a - 1 do sum := !sum + a.!(i) done;
      !sum)]
    (fun a _ -> seq a |> seq_sum)

let sum_of_squares =
  case "sumOfSquares" long long
    [%placed (fun a _ -> $(of_arr <<a>> |> map (fun x -> times x x) |> sum_int))]
    [%placed (fun a _ ->
      let sum = ref 0 in
      for i = 0 to Array.length a - 1 do let x = a.!(i) in sum := !sum + (x * x) done;
      !sum)]
    (fun a _ -> seq a |> Seq.map (fun x -> x * x) |> seq_sum)

let sum_of_squares_even =
  case "sumOfSquaresEven" long long
    [%placed
      (fun a _ -> $(of_arr <<a>> |> filter (fun x -> << $x mod 2 = 0 >>) |> map (fun x -> times x x) |> sum_int))]
    [%placed (fun a _ ->
      let sum = ref 0 in
      for i = 0 to Array.length a - 1 do let x = a.!(i) in if x mod 2 = 0 then sum := !sum + (x * x) done;
      !sum)]
    (fun a _ -> seq a |> Seq.filter (fun x -> x mod 2 = 0) |> Seq.map (fun x -> x * x) |> seq_sum)

macro seven_times step stream =
  List.fold_left (fun stream n -> step (Expr.of_int n) stream) stream [ 1; 2; 3; 4; 5; 6; 7 ]
let seq_seven_times step items = List.fold_left (fun items n -> step n items) items [ 1; 2; 3; 4; 5; 6; 7 ]

let maps =
  case "maps" long long
    [%placed (fun a _ -> $(of_arr <<a>> |> seven_times (fun n -> map (fun x -> times x n)) |> sum_int))]
    [%placed (fun a _ ->
      let sum = ref 0 in
      for i = 0 to Array.length a - 1 do sum := !sum + (a.!(i) * 1 * 2 * 3 * 4 * 5 * 6 * 7) done;
      !sum)]
    (fun a _ -> seq a |> seq_seven_times (fun n -> Seq.map (fun x -> x * n)) |> seq_sum)

let filters =
  case "filters" long long
    [%placed (fun a _ -> $(of_arr <<a>> |> seven_times (fun n -> filter (fun x -> << $x > $n >>)) |> sum_int))]
    [%placed (fun a _ ->
      let sum = ref 0 in
      for i = 0 to Array.length a - 1 do
        let x = a.!(i) in
        if x > 1 && x > 2 && x > 3 && x > 4 && x > 5 && x > 6 && x > 7 then sum := !sum + x
      done;
      !sum)]
    (fun a _ -> seq a |> seq_seven_times (fun n -> Seq.filter (fun x -> x > n)) |> seq_sum)

let cart =
  case "cart" medium short
    [%placed (fun a b -> $(product <<a>> <<b>> |> sum_int))]
    [%placed (fun a b ->
      let sum = ref 0 in
      for i = 0 to Array.length a - 1 do
        let x = a.!(i) in
        for j = 0 to Array.length b - 1 do sum := !sum + (x * b.!(j)) done
      done;
      !sum)]
    (fun a b -> seq_product a b |> seq_sum)

let dot_product =
  case "dotProduct" long long
    [%placed (fun a b -> $(zip_with times (of_arr <<a>>) (of_arr <<b>>) |> sum_int))]
    [%placed (fun a b ->
      let sum = ref 0 in
      for i = 0 to Int.min (Array.length a) (Array.length b) - 1 do sum := !sum + (a.!(i) * b.!(i)) done;
      !sum)]
    (fun a b -> seq_zip ( * ) (seq a) (seq b) |> seq_sum)

let flat_map_after_zip =
  case "flatMap after zipWith" square_root square_root
    [%placed (fun a b ->
      $(zip_with add (of_arr <<a>>) (of_arr <<a>>) |> flat_map (fun x -> of_arr <<b>> |> map (add x)) |> sum_int))]
    [%placed (fun a b ->
      let sum = ref 0 in
      for i = 0 to Array.length a - 1 do
        let x = a.!(i) + a.!(i) in
        for j = 0 to Array.length b - 1 do sum := !sum + (x + b.!(j)) done
      done;
      !sum)]
    (fun a b -> seq_zip ( + ) (seq a) (seq a) |> Seq.flat_map (fun x -> seq b |> Seq.map (( + ) x)) |> seq_sum)

let zip_after_flat_map =
  case "zipWith after flatMap" long square_root
    [%placed (fun a b -> $(zip_with add (product <<a>> <<b>>) (of_arr <<a>>) |> sum_int))]
    [%placed (fun a b ->
      let sum = ref 0 and i = ref 0 and k = ref 0 and m = Array.length a and n = Array.length b in
      while !i < m && !k < m do
        let x = a.!(!i) and j = ref 0 in
        while !j < n && !k < m do
          sum := !sum + (x * b.!(!j)) + a.!(!k);
          incr j;
          incr k
        done;
        incr i
      done;
      !sum)]
    (fun a b -> seq_zip ( + ) (seq_product a b) (seq a) |> seq_sum)

let flat_map_take =
  case "flat_map with take" long short
    [%placed (fun a b -> $(product <<a>> <<b>> |> take << 1_000_000 >> |> sum_int))]
    [%placed (fun a b ->
      let sum = ref 0 and i = ref 0 and left = ref 1_000_000 and m = Array.length a and n = Array.length b in
      while !i < m && !left > 0 do
        let x = a.!(!i) and j = ref 0 in
        while !j < n && !left > 0 do
          sum := !sum + (x * b.!(!j));
          incr j;
          decr left
        done;
        incr i
      done;
      !sum)]
    (fun a b -> seq_product a b |> seq_take 1_000_000 |> seq_sum)

let zip_of_filters =
  case "zip of two filters" long long
    [%placed (fun a b ->
      $(let above n array = of_arr array |> filter (fun x -> << $x > $n >>) in
        zip_with add (above << 7 >> <<a>>) (above << 5 >> <<b>>) |> sum_int))]
    [%placed (fun a b ->
      let sum = ref 0 and i = ref 0 and j = ref 0 and m = Array.length a and n = Array.length b in
      while !i < m && !j < n do
        let x = a.!(!i) in
        incr i;
        if x > 7 then begin
          while !j < n && b.!(!j) <= 5 do incr j done;
          if !j < n then (sum := !sum + x + b.!(!j); incr j)
        end
      done;
      !sum)]
    (fun a b -> seq_zip ( + ) (Seq.filter (fun x -> x > 7) (seq a)) (Seq.filter (fun x -> x > 5) (seq b)) |> seq_sum)

let zip_of_flat_maps =
  case "zip of two flat_maps" medium short
    [%placed (fun a b -> $(zip_with add (product <<a>> <<b>>) (product <<b>> <<a>>) |> sum_int))]
    [%placed (fun a b ->
      let sum = ref 0 and m = Array.length a and n = Array.length b in
      let i = ref 0 and k = ref 0 and l = ref 0 in
      while !i < m && !k < n do
        let x = a.!(!i) and j = ref 0 in
        while !j < n && !k < n do
          sum := !sum + (x * b.!(!j)) + (b.!(!k) * a.!(!l));
          incr j;
          incr l;
          if !l = m then (l := 0; incr k)
        done;
        incr i
      done;
      !sum)]
    (fun a b -> seq_zip ( + ) (seq_product a b) (seq_product b a) |> seq_sum)

let all =
  [ sum; sum_of_squares; sum_of_squares_even; maps; filters; cart; dot_product; flat_map_after_zip;
    zip_after_flat_map; flat_map_take; zip_of_filters; zip_of_flat_maps ]
