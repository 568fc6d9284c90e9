module Layout = CamlinternalFormatLayout

type stag = ..
type tag = string
type stag += String_tag of tag

type geometry = { max_indent : int; margin : int }

type formatter_out_functions = {
  out_string : string -> int -> int -> unit;
  out_flush : unit -> unit;
  out_newline : unit -> unit;
  out_spaces : int -> unit;
  out_indent : int -> unit;
}

type formatter_stag_functions = {
  mark_open_stag : stag -> string;
  mark_close_stag : stag -> string;
  print_open_stag : stag -> unit;
  print_close_stag : stag -> unit;
}

type symbolic_output_item =
  | Output_flush
  | Output_newline
  | Output_string of string
  | Output_spaces of int
  | Output_indent of int

type symbolic_output_buffer = symbolic_output_item list ref

type formatter = {
  layout : Layout.t;
  device : Layout.device;
  mutable min_room : int;
  mutable depth : int;
  mutable max_boxes : int;
  mutable ellipsis : string;
  mutable print_tags : bool;
  mutable mark_tags : bool;
  mutable tag_functions : formatter_stag_functions;
  mutable printed_tags : stag list;
  mutable marked_tags : stag list;
}

let pp_infinity = Layout.infinity
let add ppf token width = if ppf.depth < ppf.max_boxes then Layout.add ppf.layout token width

(* Text *)

let pp_print_as ppf width text = add ppf (Layout.Text text) width
let pp_print_string ppf text = pp_print_as ppf (String.length text) text
let pp_print_substring_as ~pos ~len ppf width text = pp_print_as ppf width (String.sub text pos len)
let pp_print_substring ~pos ~len ppf text = pp_print_substring_as ~pos ~len ppf len text
let pp_print_bytes ppf bytes = pp_print_string ppf (Bytes.to_string bytes)
let pp_print_int ppf n = pp_print_string ppf (string_of_int n)
let pp_print_float ppf x = pp_print_string ppf (string_of_float x)
let pp_print_bool ppf b = pp_print_string ppf (string_of_bool b)
let pp_print_char ppf c = pp_print_string ppf (String.make 1 c)
let pp_print_nothing (_ : formatter) () = ()

(* Boxes and breaks *)

let open_box_of_kind ppf indent kind =
  ppf.depth <- ppf.depth + 1;
  if ppf.depth = ppf.max_boxes then
    Layout.add ppf.layout (Layout.Text ppf.ellipsis) (String.length ppf.ellipsis)
  else add ppf (Layout.Open_box (indent, kind)) 0

let pp_open_box ppf indent = open_box_of_kind ppf indent CamlinternalFormatBasics.Pp_box
let pp_open_hbox ppf () = open_box_of_kind ppf 0 CamlinternalFormatBasics.Pp_hbox
let pp_open_vbox ppf indent = open_box_of_kind ppf indent CamlinternalFormatBasics.Pp_vbox
let pp_open_hvbox ppf indent = open_box_of_kind ppf indent CamlinternalFormatBasics.Pp_hvbox
let pp_open_hovbox ppf indent = open_box_of_kind ppf indent CamlinternalFormatBasics.Pp_hovbox

let pp_close_box ppf () =
  if ppf.depth > 1 then begin
    add ppf Layout.Close_box 0;
    ppf.depth <- ppf.depth - 1
  end

let pp_print_custom_break ppf ~fits ~breaks =
  let before, spaces, after = fits in
  add ppf (Layout.Break { fits; breaks }) (String.length before + spaces + String.length after)

let pp_print_break ppf spaces offset =
  pp_print_custom_break ppf ~fits:("", spaces, "") ~breaks:("", offset, "")

let pp_print_space ppf () = pp_print_break ppf 1 0
let pp_print_cut ppf () = pp_print_break ppf 0 0
let pp_force_newline ppf () = add ppf Layout.Newline 0
let pp_print_if_newline ppf () = add ppf Layout.If_newline 0

let pp_open_tbox ppf () =
  ppf.depth <- ppf.depth + 1;
  add ppf Layout.Open_table 0

let pp_close_tbox ppf () =
  if 1 < ppf.depth && ppf.depth < ppf.max_boxes then begin
    add ppf Layout.Close_table 0;
    ppf.depth <- ppf.depth - 1
  end

let pp_set_tab ppf () = add ppf Layout.Set_tab 0
let pp_print_tbreak ppf spaces offset = add ppf (Layout.Tab_break (spaces, offset)) spaces
let pp_print_tab ppf () = pp_print_tbreak ppf 0 0

(* Tags *)

let add_marker ppf marker = if ppf.mark_tags then Layout.add ppf.layout (Layout.Marker (Layout.Tag marker)) 0

let pp_open_stag ppf tag =
  if ppf.print_tags then begin
    ppf.printed_tags <- tag :: ppf.printed_tags;
    ppf.tag_functions.print_open_stag tag
  end;
  add_marker ppf (fun () ->
      ppf.marked_tags <- tag :: ppf.marked_tags;
      ppf.tag_functions.mark_open_stag tag)

let pp_close_stag ppf () =
  add_marker ppf (fun () ->
      match ppf.marked_tags with
      | [] -> ""
      | tag :: outer -> ppf.marked_tags <- outer; ppf.tag_functions.mark_close_stag tag);
  match ppf.printed_tags with
  | tag :: outer when ppf.print_tags -> ppf.printed_tags <- outer; ppf.tag_functions.print_close_stag tag
  | _ -> ()

let pp_set_print_tags ppf wanted = ppf.print_tags <- wanted
let pp_set_mark_tags ppf wanted = ppf.mark_tags <- wanted
let pp_set_tags ppf wanted = ppf.print_tags <- wanted; ppf.mark_tags <- wanted
let pp_get_print_tags ppf () = ppf.print_tags
let pp_get_mark_tags ppf () = ppf.mark_tags
let pp_set_formatter_stag_functions ppf functions = ppf.tag_functions <- functions
let pp_get_formatter_stag_functions ppf () = ppf.tag_functions

(* Flushing *)

let restart ppf =
  Layout.restart ppf.layout;
  ppf.printed_tags <- [];
  ppf.marked_tags <- [];
  ppf.depth <- 0;
  pp_open_hovbox ppf 0

let drain ppf =
  List.iter (fun _ -> pp_close_stag ppf ()) ppf.printed_tags;
  while ppf.depth > 1 do pp_close_box ppf () done;
  Layout.finish ppf.layout;
  restart ppf

let pp_print_flush ppf () = drain ppf; ppf.device.flush ()
let pp_print_newline ppf () = drain ppf; ppf.device.newline (); ppf.device.flush ()

(* Settings *)

let pp_set_max_boxes ppf n = if n > 1 then ppf.max_boxes <- n
let pp_get_max_boxes ppf () = ppf.max_boxes
let pp_over_max_boxes ppf () = ppf.depth = ppf.max_boxes
let pp_set_ellipsis_text ppf text = ppf.ellipsis <- text
let pp_get_ellipsis_text ppf () = ppf.ellipsis
let pp_get_margin ppf () = ppf.device.margin
let pp_get_max_indent ppf () = ppf.device.max_indent

let pp_set_max_indent ppf n =
  if 1 < n && n < ppf.device.margin then begin
    ppf.min_room <- ppf.device.margin - n;
    ppf.device.max_indent <- n;
    restart ppf
  end

let pp_set_margin ppf n =
  if n >= 1 then begin
    let margin = min n (pp_infinity - 1) and max_indent = ppf.device.max_indent in
    ppf.device.margin <- margin;
    pp_set_max_indent ppf
      (if max_indent <= margin then max_indent else max (margin - ppf.min_room) (margin / 2))
  end

let geometry_fault { max_indent; margin } =
  if max_indent < 2 then Some "max_indent < 2"
  else if margin <= max_indent then Some "margin <= max_indent"
  else if margin >= pp_infinity then Some "margin >= pp_infinity"
  else None

let check_geometry geometry = geometry_fault geometry = None
let pp_get_geometry ppf () = { max_indent = ppf.device.max_indent; margin = ppf.device.margin }

let pp_update_geometry ppf update =
  let { max_indent; margin } = update (pp_get_geometry ppf ()) in
  pp_set_margin ppf margin;
  pp_set_max_indent ppf max_indent

let pp_set_geometry ppf ~max_indent ~margin =
  match geometry_fault { max_indent; margin } with
  | Some fault -> invalid_arg ("Format.pp_set_geometry: " ^ fault)
  | None -> pp_update_geometry ppf (fun _ -> { max_indent; margin })

let pp_safe_set_geometry ppf ~max_indent ~margin =
  if check_geometry { max_indent; margin } then pp_set_geometry ppf ~max_indent ~margin

(* Devices *)

let pp_set_formatter_output_functions ppf write flush = ppf.device.write <- write; ppf.device.flush <- flush
let pp_get_formatter_output_functions ppf () = (ppf.device.write, ppf.device.flush)

let pp_set_formatter_out_functions { device; _ } functions =
  device.write <- functions.out_string;
  device.flush <- functions.out_flush;
  device.newline <- functions.out_newline;
  device.spaces <- functions.out_spaces;
  device.indent <- functions.out_indent

let pp_get_formatter_out_functions { device; _ } () =
  { out_string = device.write; out_flush = device.flush; out_newline = device.newline;
    out_spaces = device.spaces; out_indent = device.indent }

(* Blanks and newlines go through whichever [write] the device has at the time. *)
let use_plain_output ppf out_string out_flush =
  let blanks n = if n > 0 then ppf.device.write (String.make n ' ') 0 n in
  let out_newline () = ppf.device.write "\n" 0 1 in
  pp_set_formatter_out_functions ppf
    { out_string; out_flush; out_newline; out_spaces = blanks; out_indent = blanks }

let pp_set_formatter_out_channel ppf channel =
  use_plain_output ppf (output_substring channel) (fun () -> flush channel)

let default_tag_functions =
  let mark opening = function String_tag name -> opening ^ name ^ ">" | _ -> "" in
  { mark_open_stag = mark "<"; mark_close_stag = mark "</"; print_open_stag = ignore;
    print_close_stag = ignore }

let make_formatter write flush =
  let device =
    { Layout.write; flush; newline = ignore; spaces = ignore; indent = ignore; margin = 78; max_indent = 68 }
  in
  let ppf =
    { layout = Layout.create device; device; min_room = 10; depth = 0; max_boxes = max_int;
      ellipsis = "."; print_tags = false; mark_tags = false; tag_functions = default_tag_functions;
      printed_tags = []; marked_tags = [] }
  in
  use_plain_output ppf write flush;
  restart ppf;
  ppf

let formatter_of_out_functions functions =
  let ppf = make_formatter functions.out_string functions.out_flush in
  pp_set_formatter_out_functions ppf functions;
  ppf

let formatter_of_out_channel channel = make_formatter (output_substring channel) (fun () -> flush channel)
let formatter_of_buffer buffer = make_formatter (Buffer.add_substring buffer) ignore

let make_synchronized_formatter write flush =
  Domain.DLS.new_key (fun () ->
      let held = Buffer.create 512 in
      make_formatter (Buffer.add_substring held) (fun () ->
          write (Buffer.contents held) 0 (Buffer.length held);
          Buffer.clear held;
          flush ()))

let synchronized_formatter_of_out_channel channel =
  make_synchronized_formatter (output_substring channel) (fun () -> flush channel)

let flushed_at_exit channel =
  let ppf = formatter_of_out_channel channel and earlier = !do_domain_local_at_exit in
  (do_domain_local_at_exit := fun () -> earlier (); pp_print_flush ppf ());
  ppf

let std_formatter = flushed_at_exit stdout
let err_formatter = flushed_at_exit stderr
let stdbuf = Buffer.create 512
let str_formatter = formatter_of_buffer stdbuf
let get_std_formatter () = std_formatter
let get_err_formatter () = err_formatter
let get_str_formatter () = str_formatter
let get_stdbuf () = stdbuf

let flush_str_formatter () =
  drain str_formatter;
  let text = Buffer.contents stdbuf in
  Buffer.reset stdbuf;
  text

let make_symbolic_output_buffer () : symbolic_output_buffer = ref []
let clear_symbolic_output_buffer (items : symbolic_output_buffer) = items := []
let get_symbolic_output_buffer (items : symbolic_output_buffer) = List.rev !items
let add_symbolic_output_item (items : symbolic_output_buffer) item = items := item :: !items

let flush_symbolic_output_buffer items =
  let all = get_symbolic_output_buffer items in
  items := [];
  all

let formatter_of_symbolic_output_buffer items =
  let add item = add_symbolic_output_item items item in
  formatter_of_out_functions
    { out_string = (fun text start count -> add (Output_string (String.sub text start count)));
      out_flush = (fun () -> add Output_flush);
      out_newline = (fun () -> add Output_newline);
      out_spaces = (fun n -> add (Output_spaces n));
      out_indent = (fun n -> add (Output_indent n)) }

(* Printers of containers *)

let pp_print_iter ?(pp_sep = pp_print_cut) iter print ppf items =
  let started = ref false in
  iter (fun item -> if !started then pp_sep ppf (); started := true; print ppf item) items

let pp_print_list ?pp_sep print ppf items = pp_print_iter ?pp_sep List.iter print ppf items
let pp_print_array ?pp_sep print ppf items = pp_print_iter ?pp_sep Array.iter print ppf items
let pp_print_seq ?pp_sep print ppf items = pp_print_iter ?pp_sep Seq.iter print ppf items

let pp_print_option ?(none = pp_print_nothing) print ppf = function
  | None -> none ppf ()
  | Some x -> print ppf x

let pp_print_result ~ok ~error (ppf : formatter) = function Ok x -> ok ppf x | Error e -> error ppf e

let pp_print_either ~left ~right (ppf : formatter) = function
  | Either.Left x -> left ppf x
  | Either.Right x -> right ppf x

let pp_print_text ppf text =
  let start = ref 0 in
  let word stop = pp_print_substring ~pos:!start ~len:(stop - !start) ppf text; start := stop + 1 in
  String.iteri
    (fun i -> function
      | ' ' -> word i; pp_print_space ppf ()
      | '\n' -> word i; pp_force_newline ppf ()
      | _ -> ())
    text;
  if !start < String.length text then word (String.length text)

(* Formats *)

let render print =
  let buffer = Buffer.create 64 in
  let ppf = formatter_of_buffer buffer in
  print ppf;
  drain ppf;
  Buffer.contents buffer

let print_hint ppf : CamlinternalFormatBasics.formatting_lit -> unit = function
  | Close_box -> pp_close_box ppf ()
  | Close_tag -> pp_close_stag ppf ()
  | Break (_, spaces, offset) -> pp_print_break ppf spaces offset
  | FFlush -> pp_print_flush ppf ()
  | Force_newline -> pp_force_newline ppf ()
  | Flush_newline -> pp_print_newline ppf ()
  | Magic_size _ -> ()
  | Escaped_at -> pp_print_char ppf '@'
  | Escaped_percent -> pp_print_char ppf '%'
  | Scan_indic c -> pp_print_char ppf '@'; pp_print_char ppf c

(* Text takes its width from a [@<n>] just before it. *)
let print_after (before : _ CamlinternalFormat.acc) ppf text =
  match before with
  | Acc_formatting_lit (_, Magic_size (_, width)) -> pp_print_as ppf width text
  | _ -> pp_print_string ppf text

let rec replay call ppf (acc : _ CamlinternalFormat.acc) =
  let unbracketed inner =
    let text = render (fun ppf -> replay call ppf inner) in
    if String.length text < 2 then text else String.sub text 1 (String.length text - 2)
  in
  match acc with
  | End_of_acc -> ()
  | Acc_string_literal (before, text) | Acc_data_string (before, text) ->
      replay call ppf before; print_after before ppf text
  | Acc_char_literal (before, c) | Acc_data_char (before, c) ->
      replay call ppf before; print_after before ppf (String.make 1 c)
  | Acc_delay (before, print) -> replay call ppf before; call before ppf print
  | Acc_formatting_lit (before, hint) -> replay call ppf before; print_hint ppf hint
  | Acc_formatting_gen (before, Acc_open_tag name) ->
      replay call ppf before; pp_open_stag ppf (String_tag (unbracketed name))
  | Acc_formatting_gen (before, Acc_open_box description) ->
      replay call ppf before;
      let indent, kind = CamlinternalFormat.open_box_of_string (unbracketed description) in
      open_box_of_kind ppf indent kind
  | Acc_flush before -> replay call ppf before; pp_print_flush ppf ()
  | Acc_invalid_arg (before, message) -> replay call ppf before; invalid_arg message

let gather k (CamlinternalFormatBasics.Format (fmt, _)) = CamlinternalFormat.make_printf k End_of_acc fmt
let kdprintf k format = gather (fun acc -> k (fun ppf -> replay (fun _ ppf print -> print ppf) ppf acc)) format
let kfprintf k ppf format = kdprintf (fun print -> print ppf; k ppf) format
let kasprintf k format = kdprintf (fun print -> k (render print)) format
let ikfprintf k (ppf : formatter) format = gather (fun _ -> k ppf) format

let ksprintf k format =
  let call before ppf show = print_after before ppf (show ()) in
  gather (fun acc -> k (render (fun ppf -> replay call ppf acc))) format

let fprintf ppf format = kfprintf ignore ppf format
let ifprintf ppf format = ikfprintf ignore ppf format
let printf format = fprintf std_formatter format
let eprintf format = fprintf err_formatter format
let sprintf format = ksprintf (fun text -> text) format
let asprintf format = kasprintf (fun text -> text) format
let dprintf format = kdprintf (fun print -> print) format

(* The same on standard output *)

let open_box = pp_open_box std_formatter
let close_box = pp_close_box std_formatter
let open_hbox = pp_open_hbox std_formatter
let open_vbox = pp_open_vbox std_formatter
let open_hvbox = pp_open_hvbox std_formatter
let open_hovbox = pp_open_hovbox std_formatter
let print_string = pp_print_string std_formatter
let print_substring ~pos ~len s = pp_print_substring ~pos ~len std_formatter s
let print_bytes = pp_print_bytes std_formatter
let print_as = pp_print_as std_formatter
let print_substring_as ~pos ~len size s = pp_print_substring_as ~pos ~len std_formatter size s
let print_int = pp_print_int std_formatter
let print_float = pp_print_float std_formatter
let print_char = pp_print_char std_formatter
let print_bool = pp_print_bool std_formatter
let print_space = pp_print_space std_formatter
let print_cut = pp_print_cut std_formatter
let print_break = pp_print_break std_formatter
let force_newline = pp_force_newline std_formatter
let print_if_newline = pp_print_if_newline std_formatter
let print_flush = pp_print_flush std_formatter
let print_newline = pp_print_newline std_formatter
let set_margin = pp_set_margin std_formatter
let get_margin = pp_get_margin std_formatter
let set_max_indent = pp_set_max_indent std_formatter
let get_max_indent = pp_get_max_indent std_formatter
let set_geometry ~max_indent ~margin = pp_set_geometry std_formatter ~max_indent ~margin
let safe_set_geometry ~max_indent ~margin = pp_safe_set_geometry std_formatter ~max_indent ~margin
let update_geometry = pp_update_geometry std_formatter
let get_geometry = pp_get_geometry std_formatter
let set_max_boxes = pp_set_max_boxes std_formatter
let get_max_boxes = pp_get_max_boxes std_formatter
let over_max_boxes = pp_over_max_boxes std_formatter
let open_tbox = pp_open_tbox std_formatter
let close_tbox = pp_close_tbox std_formatter
let set_tab = pp_set_tab std_formatter
let print_tab = pp_print_tab std_formatter
let print_tbreak = pp_print_tbreak std_formatter
let set_ellipsis_text = pp_set_ellipsis_text std_formatter
let get_ellipsis_text = pp_get_ellipsis_text std_formatter
let open_stag = pp_open_stag std_formatter
let close_stag = pp_close_stag std_formatter
let set_tags = pp_set_tags std_formatter
let set_print_tags = pp_set_print_tags std_formatter
let set_mark_tags = pp_set_mark_tags std_formatter
let get_print_tags = pp_get_print_tags std_formatter
let get_mark_tags = pp_get_mark_tags std_formatter
let set_formatter_out_channel = pp_set_formatter_out_channel std_formatter
let set_formatter_output_functions = pp_set_formatter_output_functions std_formatter
let get_formatter_output_functions = pp_get_formatter_output_functions std_formatter
let set_formatter_out_functions = pp_set_formatter_out_functions std_formatter
let get_formatter_out_functions = pp_get_formatter_out_functions std_formatter
let set_formatter_stag_functions = pp_set_formatter_stag_functions std_formatter
let get_formatter_stag_functions = pp_get_formatter_stag_functions std_formatter
