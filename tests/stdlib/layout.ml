let show label f =
  print_endline (label ^ ": " ^ try f () with problem -> "raises " ^ Printexc.to_string problem)
let seed = ref 1
let draw bound = seed := (!seed * 1103515245 + 12345) land 0x3FFFFFFF; (!seed lsr 8) mod bound

open Format

let rec document ppf depth =
  for _ = 0 to draw 7 do
    match draw 20 with
    | 0 | 1 | 2 | 3 when depth > 0 ->
        let indent = draw 4 in
        [| pp_open_box; pp_open_vbox; pp_open_hvbox; pp_open_hovbox; (fun ppf _ -> pp_open_hbox ppf ()) |].(draw 5) ppf indent;
        document ppf (depth - 1);
        if draw 9 > 0 then pp_close_box ppf ()
    | 4 | 5 | 6 | 7 -> let spaces = draw 3 in pp_print_break ppf spaces (draw 4 - 1)
    | 8 -> pp_print_custom_break ppf ~fits:("", 1, ";") ~breaks:(",", 1, "|")
    | 9 -> if draw 2 = 0 then pp_force_newline ppf () else (pp_print_if_newline ppf (); pp_print_char ppf '?')
    | 10 when depth > 0 -> pp_open_stag ppf (String_tag "t"); document ppf (depth - 1); pp_close_stag ppf ()
    | 11 when depth > 0 ->
        pp_open_tbox ppf (); pp_set_tab ppf (); document ppf 0; pp_set_tab ppf (); document ppf 0;
        pp_print_tbreak ppf 1 1; document ppf 0; pp_print_tab ppf (); pp_close_tbox ppf ()
    | _ -> let width = 1 + draw 7 in pp_print_string ppf (String.make width (Char.chr (97 + draw 26)))
  done

(* The first few are shown whole; the others go into a checksum. *)
let () =
  let sum = ref 0 in
  for round = 1 to 400 do
    let buffer = Buffer.create 80 in
    let ppf = formatter_of_buffer buffer in
    pp_set_margin ppf (8 + draw 40);
    if draw 2 = 0 then pp_set_max_indent ppf (draw 30);
    if draw 5 = 0 then pp_set_max_boxes ppf (2 + draw 3);
    pp_set_tags ppf (draw 2 = 0);
    document ppf 4; document ppf 4; pp_print_newline ppf ();
    if round <= 12 then Buffer.output_buffer stdout buffer;
    sum := Hashtbl.hash (!sum, Buffer.contents buffer);
    if round mod 50 = 0 then Printf.printf "checksum %d\n" !sum
  done

let () =
  let comma ppf () = fprintf ppf ",@ " in
  show "list" (fun () -> asprintf "@[<hov 2>[%a]@]" (pp_print_list ~pp_sep:comma pp_print_int) (List.init 40 (( * ) 97)));
  show "hints" (fun () -> sprintf "@[<v %d>a@,b@;<1 2>%s@<1>%s@]@@ @%% @x%a@\nz" 3 "c" "long" (fun () s -> s) "!");
  show "text" (fun () -> asprintf "@[%a@]" pp_print_text (String.concat " " (List.init 30 string_of_int) ^ "\nlast line"));
  show "box" (fun () -> asprintf "@[<bad>@]");
  show "delayed" (fun () -> asprintf "%t%a" (dprintf "%d@ " 1) (pp_print_option pp_print_float) (Some 2.));
  show "geometry" (fun () -> pp_set_geometry str_formatter ~max_indent:9 ~margin:5; "");
  show "str" (fun () -> pp_set_tags str_formatter true; fprintf str_formatter "@{<a>x@{<b>y@}"; flush_str_formatter ());
  let items = make_symbolic_output_buffer () in
  fprintf (formatter_of_symbolic_output_buffer items) "@[<v 1>a@,@[b@ c@]@]@.";
  show "symbolic" (fun () ->
      flush_symbolic_output_buffer items
      |> List.map (function
           | Output_flush -> "F" | Output_newline -> "N" | Output_string s -> s
           | Output_spaces n -> "S" ^ string_of_int n | Output_indent n -> "I" ^ string_of_int n)
      |> String.concat " ");
  at_exit (fun () -> printf "at exit@\n");
  printf "@[<v>flushed@,only "
