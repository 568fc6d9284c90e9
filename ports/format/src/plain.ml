open Pieces

macro delay_with output format next = << Printing.delay $output $format $next >>
macro delay_string = { delay = (fun format next -> delay_with << Printing.output_to_string >> format next) }

macro to_string format finish =
  let text = function Call print -> Some (Text.of_string (print << () >>)) | piece -> text_of piece in
  collect delay_string format (fun pieces ->
    finish (Text.to_string (Text.concat (List.filter_map text (without_layout pieces)))))

(* Neighbouring conversions are written at once. A plain string, which may be long, is not copied first. *)
macro write ~string ~char ~flush out pieces =
  let output = function [] -> [] | texts -> [ Text.output ~string ~char (Text.concat (List.rev texts)) ] in
  let rec statements texts = function
    | [] -> output texts
    | Verbatim text :: rest -> output texts @ (string text :: statements [] rest)
    | Call print :: rest -> output texts @ (print out :: statements [] rest)
    | Flush_output :: rest -> output texts @ flush @ statements [] rest
    | piece :: rest -> statements (Option.to_list (text_of piece) @ texts) rest
  in
  Text.sequence (statements [] (without_layout pieces))

macro to_channel format out =
  collect { delay = (fun format next -> delay_with << CamlinternalFormat.output_acc >> format next) } format
    (write out ~flush:[ << flush $out >> ]
       ~string:(fun s -> << output_string $out $s >>)
       ~char:(fun c -> << output_char $out $c >>))

macro to_buffer format out =
  collect { delay = (fun format next -> delay_with << CamlinternalFormat.bufput_acc >> format next) } format
    (write out ~flush:[]
       ~string:(fun s -> << Buffer.add_string $out $s >>)
       ~char:(fun c -> << Buffer.add_char $out $c >>))
