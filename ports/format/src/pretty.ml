open CamlinternalFormatBasics
open Pieces

macro to_string print = << Printing.formatted (fun formatter -> $(print <<formatter>>)) >>

macro hint out = function
  | Close_box -> [ << Format.pp_close_box $out () >> ]
  | Close_tag -> [ << Format.pp_close_stag $out () >> ]
  | Break (_, 1, 0) -> [ << Format.pp_print_space $out () >> ]
  | Break (_, 0, 0) -> [ << Format.pp_print_cut $out () >> ]
  | Break (_, spaces, indent) -> [ << Format.pp_print_break $out $(Expr.of_int spaces) $(Expr.of_int indent) >> ]
  | FFlush -> [ << Format.pp_print_flush $out () >> ]
  | Force_newline -> [ << Format.pp_force_newline $out () >> ]
  | Flush_newline -> [ << Format.pp_print_newline $out () >> ]
  | Magic_size _ -> []
  | Escaped_at -> [ << Format.pp_print_char $out '@' >> ]
  | Escaped_percent -> [ << Format.pp_print_char $out '%' >> ]
  | Scan_indic c -> [ << Format.pp_print_char $out '@' >>; << Format.pp_print_char $out $(Expr.of_char c) >> ]

macro open_box out description =
  let later = << Printing.open_box $out $description >> in
  match Option.map CamlinternalFormat.open_box_of_string (Expr.to_literal description) with
  | Some (0, Pp_hbox) -> << Format.pp_open_hbox $out () >>
  | Some (indent, Pp_vbox) -> << Format.pp_open_vbox $out $(Expr.of_int indent) >>
  | Some (indent, Pp_hvbox) -> << Format.pp_open_hvbox $out $(Expr.of_int indent) >>
  | Some (indent, Pp_hovbox) -> << Format.pp_open_hovbox $out $(Expr.of_int indent) >>
  | Some (indent, Pp_box) -> << Format.pp_open_box $out $(Expr.of_int indent) >>
  | Some (_, (Pp_hbox | Pp_fits)) | None -> later
  | exception Failure problem -> Expr.error (String.capitalize_ascii problem ^ ".")

macro rec statements out = function
  | [] -> []
  | Hint (Magic_size (_, size)) :: piece :: rest when Option.is_some (text_of piece) ->
    let text = Text.to_string (Option.get (text_of piece)) in
    << Format.pp_print_as $out $(Expr.of_int size) $text >> :: statements out rest
  | piece :: rest -> statement out piece @ statements out rest

and statement out = function
  | Constant text -> [ << Format.pp_print_string $out $(Expr.of_string text) >> ]
  | Verbatim text -> [ << Format.pp_print_string $out $text >> ]
  | Converted text -> [ << Format.pp_print_string $out $(Text.to_string text) >> ]
  | Call print -> [ print out ]
  | Flush_output -> hint out FFlush
  | Hint which -> hint out which
  | Box description -> [ open_box out (describe description) ]
  | Tag description -> [ << Format.pp_open_stag $out (Format.String_tag $(describe description)) >> ]

(* What stands between the [<] and [>] of a box or a tag. *)
and describe pieces =
  let texts = List.filter_map text_of pieces in
  let whole =
    if List.compare_lengths texts pieces = 0 then Text.to_string (Text.concat texts) else to_string (print pieces)
  in
  match Expr.to_literal whole with
  | Some text -> Expr.of_string (if String.length text < 2 then text else String.sub text 1 (String.length text - 2))
  | None -> << Printing.unbracket $whole >>

and print pieces out = Text.sequence (statements out pieces)

macro to_formatter format finish =
  collect { delay = (fun format next -> << Format.kdprintf $next $format >>) } format
    (fun pieces -> finish (print pieces))

macro rec calls_as_text pieces =
  pieces |> List.map (function
    | Call print -> Converted (Text.of_string (print << () >>))
    | Box description -> Box (calls_as_text description)
    | Tag description -> Tag (calls_as_text description)
    | Constant text -> Constant text
    | Verbatim text -> Verbatim text
    | Converted text -> Converted text
    | Flush_output -> Flush_output
    | Hint which -> Hint which)

macro with_string_printers format finish =
  collect Plain.delay_string format (fun pieces -> finish (print (calls_as_text pieces)))
