let show label f =
  print_endline (label ^ ": " ^ try f () with problem -> "raises " ^ Printexc.to_string problem)
let ints list = "[" ^ String.concat ";" (List.map string_of_int list) ^ "]"
let maybe = function None -> "None" | Some n -> "Some " ^ string_of_int n

let quoted = Printf.sprintf "%S"
let () =
  let open String in
  List.iter (fun s ->
      show "text" (fun () ->
          concat " " (List.map quoted
            ([ trim s; escaped s; uppercase_ascii s; capitalize_ascii s; uncapitalize_ascii s; of_seq (to_seq s) ]
            @ split_on_char ',' s))))
    [ ""; ","; " \t a,b \n"; "Zed,,'\"\\\b\200"; "x" ];
  List.iter (fun i ->
      show "index_from" (fun () -> string_of_int (index_from "abca" i 'a'));
      show "rindex_from_opt" (fun () -> maybe (rindex_from_opt "abca" i 'b'));
      show "contains_from" (fun () -> string_of_bool (contains_from "abca" i 'c'));
      show "rcontains_from" (fun () -> string_of_bool (rcontains_from "abca" i 'c'));
      show "sub" (fun () -> sub "abca" i 1);
      show "make" (fun () -> make i 'x');
      show "extend" (fun () -> string_of_int (Bytes.length (Bytes.extend (Bytes.of_string "abca") i (-3)))))
    [ -2; -1; 0; 1; 3; 4; 5 ];
  List.iter (fun part ->
      show "affix" (fun () -> string_of_bool (starts_with ~prefix:part "aba") ^ string_of_bool (ends_with ~suffix:part "aba")))
    [ ""; "ab"; "ba"; "abab" ];
  show "hash" (fun () -> ints [ hash "abc"; Char.hash 'a'; Int.hash 5; Bool.hash true; Float.hash 1.5; Int64.hash 7L; Uchar.hash Uchar.rep ]);
  show "compare" (fun () -> ints [ compare "a" "ab"; Char.compare 'z' 'a' ]);
  List.iter (fun s ->
      let step decode = let d = decode s 0 in Uchar.[ to_int (utf_decode_uchar d); utf_decode_length d; Bool.to_int (utf_decode_is_valid d) ] in
      show (quoted s) (fun () ->
          ints (step get_utf_8_uchar @ step get_utf_16be_uchar @ step get_utf_16le_uchar) ^ string_of_bool (is_valid_utf_8 s)))
    [ ""; "a"; "\xC3\xA9"; "\xC3"; "\xC0\x80"; "\xE2\x82\xAC"; "\xE2\x82x"; "\xED\xA0\x80"; "\xF0\x9F\x90\xAB";
      "\xF4\x90\x80\x80"; "\xD8\x3D\xDC\x2B"; "\xD8\x3D\x00\x2B"; "\xD8\x3D\xDC"; "\xDC\x00" ]

let () =
  let open Buffer in
  let b = create 0 in
  List.iter (fun n ->
      let u = Uchar.of_int n in add_utf_8_uchar b u; add_utf_16be_uchar b u; add_utf_16le_uchar b u)
    [ 0x41; 0xE9; 0x20AC; 0x1F42B ];
  add_int16_be b (-2); add_int32_le b 0x80402010l; add_int64_be b 0xF102030405060708L; add_uint8 b 300;
  let s = contents b in
  show "binary" (fun () -> quoted s);
  show "read" (fun () -> Printf.sprintf "%d %d %lx %Lx %Lx" (String.get_int8 s 5) (String.get_int16_be s 5)
      (String.get_int32_be s 5) (String.get_int64_le s 5) (String.get_int64_be s 5));
  show "read" (fun () -> Int32.to_string (String.get_int32_le "abc" 0));
  show "sub" (fun () -> sub b 100 1);
  show "nth" (fun () -> String.make 1 (nth b (-1)));
  show "add_substring" (fun () -> add_substring b "a" 1 1; "");
  show "truncate" (fun () -> truncate b 1; add_buffer b b; contents b);
  List.iter (fun s -> show s (fun () -> clear b; add_substitute b (fun v -> "<" ^ v ^ ">") s; contents b))
    [ "$a $(b(c)) ${d}e"; "\\$a \\\\$a \\x\\"; "a$"; "$ x"; "$(open"; "$$a" ]

let () =
  show "chr" (fun () -> Char.escaped (Char.chr 256));
  show "uchar" (fun () -> ints [ Uchar.(to_int (of_int 0xD800)) ]);
  show "uchar" (fun () -> Char.escaped Uchar.(to_char rep));
  show "uchar" (fun () -> ints [ Uchar.(to_int (succ max)) ]);
  List.iter (fun name ->
      show (quoted name) (fun () ->
          String.concat " " (List.map quoted Filename.[ basename name; dirname name; extension name; remove_extension name; concat name "x"; quote name ])
          ^ string_of_bool (Filename.is_implicit name)))
    [ ""; "/"; "//a"; "a/b.c"; "a.b/c"; "a//b//"; ".x"; "..x.y"; "a/.."; "./it's."; "a..b" ];
  show "command" (fun () -> Filename.quote_command "p" ~stdout:"o" ~stderr:"o" [ "a b" ]);
  List.iter (fun n ->
      let s = String.init n (fun i -> Char.chr (i land 255)) in
      show "digest" (fun () -> Digest.(to_hex (string s) ^ " " ^ BLAKE128.(to_hex (string s)) ^ " " ^ BLAKE256.(to_hex (string s)))))
    [ 0; 3; 55; 56; 64; 128; 129; 300 ];
  show "of_hex" (fun () -> quoted (Digest.of_hex "00112233445566778899aAbBcCdDeEfF"));
  show "of_hex" (fun () -> Digest.of_hex "0")
