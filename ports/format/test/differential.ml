let amount random = Seeded.pick random [ 0; 1; 2; 5; 11; 30; -1; -4; -30 ]

let int64 random =
  let near n = Int64.add n (Int64.of_int (Seeded.between random (-1) 1)) in
  let rec power_of_ten n = if n = 0 then 1L else Int64.mul 10L (power_of_ten (n - 1)) in
  let magnitude =
    match Seeded.below random 4 with
    | 0 -> near (Seeded.pick random [ 0L; Int64.min_int; Int64.of_int min_int; Int64.of_int32 Int32.min_int ])
    | 1 -> near (power_of_ten (Seeded.below random 19))
    | 2 -> near (Int64.shift_left 1L (Seeded.below random 64))
    | _ -> Int64.of_int (Seeded.below random 1_000_000)
  in
  if Seeded.one_in random 2 then Int64.neg magnitude else magnitude

let int random = Int64.to_int (int64 random)
let int32 random = Int64.to_int32 (int64 random)
let nativeint random = Int64.to_nativeint (int64 random)

let float random =
  Seeded.pick random
    [ 0.; -0.; 1.; -1.5; 0.1; 100.; 1e22; 1e-7; -123456.789; 5e-324; max_float; infinity; neg_infinity; nan ]

let string random =
  Seeded.pick random [ ""; "a"; "-1"; "0x1"; "two words"; "\"\\\n\000\255"; "caf\xc3\xa9"; String.make 40 'w' ]
let char random = Seeded.pick random [ 'a'; ' '; '\''; '"'; '\\'; '\n'; '\000'; '\255' ]
let bool random = Seeded.one_in random 2
let shout () text = String.uppercase_ascii text ^ "!"
let boxed formatter text = Format.fprintf formatter "@[<hov 1>(%s@ %s)@]" text text

type ('out, 'result) comparison = string -> (Seeded.t -> ('out -> 'result) * ('out -> 'result)) -> unit

let random = Seeded.make 5
let show = Printf.sprintf "%S"

let compare_by observe format draw =
  for _ = 1 to 25 do
    let staged, standard = draw random in
    Check.equal ~show (show format) ~expected:(observe standard) (observe staged)
  done

let to_string = compare_by (fun print -> print ())

let buffered print =
  let buffer = Buffer.create 64 in
  print buffer;
  Buffer.contents buffer

let to_buffer = compare_by buffered

let scratch =
  lazy
    (let path, writer = Filename.open_temp_file ~mode:[ Open_binary ] "staged_format" ".txt" in
     at_exit (fun () -> if Sys.file_exists path then Sys.remove path);
     writer, open_in_bin path)

(* How much has reached the file before the final flush shows where the [%!] are. *)
let to_channel =
  compare_by (fun print ->
      let writer, reader = Lazy.force scratch in
      let unread () = in_channel_length reader - pos_in reader in
      print writer;
      let flushed = unread () in
      flush writer;
      Printf.sprintf "%d %s" flushed (really_input_string reader (unread ())))

let to_formatter =
  compare_by (fun print ->
      buffered (fun buffer ->
          let formatter = Format.formatter_of_buffer buffer in
          Format.pp_set_margin formatter 24;
          Format.pp_set_mark_tags formatter true;
          print formatter;
          Format.pp_print_flush formatter ()))

type sample = Integer | Float | Word | Field | Quoted | Character | Boolean | Blanks | Nothing | Exactly of string

let spellings = function
  | Integer ->
    [ "0"; "7"; "42"; "-17"; "+5"; "1_000"; "0x1F"; "0b11"; "0o17"; "ff"; "2147483648"; "-4611686018427387904";
      "4611686018427387904"; "99999999999999999999" ]
  | Float ->
    [ "1.5"; "-0.25"; "3"; "1e10"; "2.E-3"; ".5"; "0."; "1_0.2_5"; "0x1.8p3"; "0x1p-2"; "-0X.8"; "nan"; "-infinity" ]
  | Word -> [ ""; "a"; "word"; "two words"; "x1" ]
  | Field -> [ "name,"; "a b:"; ","; ":"; "end" ]
  | Quoted -> [ {|""|}; {|"a b"|}; {|"\n\\\""|}; {|"\065\x41"|}; "\"a\\\n  b\""; {|"\q"|}; {|"\300"|} ]
  | Character -> [ "'a'"; {|'\n'|}; {|'\''|}; {|'\200'|}; {|'\x7f'|} ]
  | Boolean -> [ "true"; "false"; "truth" ]
  | Blanks -> [ ""; " "; " "; " \t\n" ]
  | Nothing -> [ "" ]
  | Exactly text -> [ text ]

let damage text =
  let cut = Seeded.below random (String.length text + 1) in
  let before = String.sub text 0 cut and after = String.sub text cut (String.length text - cut) in
  match Seeded.below random 6 with
  | 0 -> before
  | 1 -> before ^ Seeded.text random ~alphabet:"0_.-ex \n\\\"" 1 ^ after
  | _ -> text

let scans format samples staged standard =
  let outcome scan input =
    match scan input with
    | values -> values
    | exception Scanf.Scan_failure _ -> "Scan_failure"
    | exception End_of_file -> "End_of_file"
  in
  for _ = 1 to 60 do
    let input = damage (String.concat "" (List.map (fun sample -> Seeded.pick random (spellings sample)) samples)) in
    Check.equal ~show:Fun.id (show format ^ " on " ^ show input) ~expected:(outcome standard input)
      (outcome staged input)
  done
