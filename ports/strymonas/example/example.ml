open Strymonas

macro add x y = << $x + $y >>
macro times x y = << $x * $y >>
macro even x = << $x mod 2 = 0 >>
macro triangle () = iota << 1 >> |> flat_map (fun n -> from_to << 1 >> n)

let sum_of_even_squares numbers = $(of_arr <<numbers>> |> filter even |> map (fun x -> times x x) |> sum_int)

let dot_product a b = $(zip_with times (of_arr <<a>>) (of_arr <<b>>) |> sum_int)

let first_of_triangle n = $(triangle () |> take <<n>> |> to_list)

let zip_of_filters a b = $(zip_with add (of_arr <<a>> |> filter even) (of_list <<b>> |> filter even) |> to_list)

let zip_of_nested rows =
  $(zip_with times (triangle ()) (of_arr <<rows>> |> flat_map of_arr) |> to_list)

let () =
  let show numbers = print_endline (String.concat " " (List.map string_of_int numbers)) in
  show [ sum_of_even_squares [| 1; 2; 3; 4 |]; dot_product [| 1; 2 |] [| 3; 4; 5 |] ];
  show (first_of_triangle 7);
  show (zip_of_filters [| 1; 2; 4; 6 |] [ 10; 11; 20 ]);
  show (zip_of_nested [| [| 1; 10 |]; [||]; [| 100 |] |])
