open CamlinternalFormatBasics

type tag = Tag of (unit -> string)  (** Gives the marker to write, when its turn comes. *)

type token =
  | Text of string
  | Break of { fits : string * int * string; breaks : string * int * string }
  | Open_box of int * CamlinternalFormatBasics.block_type
  | Close_box
  | Open_table
  | Close_table
  | Set_tab
  | Tab_break of int * int
  | Newline
  | If_newline
  | Marker of tag

type device = {
  mutable write : string -> int -> int -> unit;
  mutable flush : unit -> unit;
  mutable newline : unit -> unit;
  mutable spaces : int -> unit;
  mutable indent : int -> unit;
  mutable margin : int;
  mutable max_indent : int;
}

(* [size] is the width up to the matching close or the next break. While that is unknown it holds
   minus the total width received before the token. *)
type entry = { token : token; width : int; mutable size : int }

type t = {
  device : device;
  pending : entry Queue.t;
  mutable unmeasured : (int * entry) list;  (** With the total width received after each. *)
  mutable received : int;
  mutable written : int;
  mutable boxes : (block_type * int) list;  (** With the room each had when it opened. *)
  mutable tables : int list ref list;
  mutable room : int;
  mutable line_indent : int;
  mutable fresh_line : bool;
}

let infinity = 1_000_000_010

let create device =
  { device; pending = Queue.create (); unmeasured = []; received = 1; written = 1; boxes = [];
    tables = []; room = device.margin; line_indent = 0; fresh_line = true }

let restart t =
  Queue.clear t.pending;
  t.unmeasured <- [];
  t.received <- 1;
  t.written <- 1;
  t.boxes <- [];
  t.tables <- [];
  t.line_indent <- 0;
  t.room <- t.device.margin

(* Writing *)

let column t = t.device.margin - t.room

let write_text t width text =
  t.room <- t.room - width;
  t.device.write text 0 (String.length text);
  t.fresh_line <- false

let write_affix t text = if text <> "" then write_text t (String.length text) text

let break_line t (before, offset, after) box_room =
  write_affix t before;
  t.device.newline ();
  t.fresh_line <- true;
  t.line_indent <- min t.device.max_indent (t.device.margin - box_room + offset);
  t.room <- t.device.margin - t.line_indent;
  t.device.indent t.line_indent;
  write_affix t after

let stay_on_line t (before, spaces, after) =
  write_affix t before;
  t.room <- t.room - spaces;
  t.device.spaces spaces;
  write_affix t after

let write_break t size fits ((before, offset, _) as breaks) (kind, box_room) =
  let overflows = size + String.length before > t.room in
  let moves_left = t.line_indent > t.device.margin - box_room + offset in
  let breaking =
    match kind with
    | Pp_hbox | Pp_fits -> false
    | Pp_vbox | Pp_hvbox -> true
    | Pp_hovbox -> overflows
    | Pp_box -> (not t.fresh_line) && (overflows || moves_left)
  in
  if breaking then break_line t breaks box_room else stay_on_line t fits

let write_open t size indent kind =
  (if column t > t.device.max_indent then
     match t.boxes with
     | [] -> t.device.newline ()
     | ((Pp_fits | Pp_hbox), _) :: _ -> ()
     | (_, box_room) :: _ -> if box_room > t.room then break_line t ("", 0, "") box_room);
  let kind = if kind = Pp_vbox || size > t.room then kind else Pp_fits in
  t.boxes <- (kind, t.room - indent) :: t.boxes

let write_tab_break t tabs spaces offset =
  let here = column t in
  let tab =
    match (List.find_opt (fun tab -> tab >= here) tabs, tabs) with
    | Some tab, _ | None, tab :: _ -> tab
    | None, [] -> here
  in
  if tab >= here then stay_on_line t ("", tab - here + spaces, "")
  else break_line t ("", tab + offset, "") t.device.margin

let write t size token =
  match (token, t.boxes, t.tables) with
  | Text text, _, _ -> write_text t size text
  | Break { fits; breaks }, box :: _, _ -> write_break t size fits breaks box
  | Open_box (indent, kind), _, _ -> write_open t size indent kind
  | Close_box, _ :: outer, _ -> t.boxes <- outer
  | Open_table, _, tables -> t.tables <- ref [] :: tables
  | Close_table, _, _ :: outer -> t.tables <- outer
  | Set_tab, _, tabs :: _ -> tabs := List.merge compare !tabs [ column t ]
  | Tab_break (spaces, offset), _, tabs :: _ -> write_tab_break t !tabs spaces offset
  | Newline, [], _ -> t.device.newline ()
  | Newline, (_, box_room) :: _, _ -> break_line t ("", 0, "") box_room
  | If_newline, _, _ ->
      if t.line_indent <> column t && not (Queue.is_empty t.pending) then begin
        let skipped = Queue.take t.pending in
        t.written <- t.written - skipped.width;
        t.room <- t.room + skipped.size
      end
  | Marker (Tag marker), _, _ ->
      let text = marker () in
      t.device.write text 0 (String.length text)
  | (Break _ | Close_box), [], _ | (Close_table | Set_tab | Tab_break _), _, [] -> ()

(* A token of unknown size can be written once what follows it cannot fit on the line. *)
let rec advance t =
  match Queue.peek_opt t.pending with
  | Some { token; width; size } when size >= 0 || t.received - t.written >= t.room ->
      Queue.drop t.pending;
      write t (if size >= 0 then size else infinity) token;
      t.written <- t.written + width;
      advance t
  | _ -> ()

let finish t =
  t.received <- infinity;
  advance t

(* Measuring *)

let measure t ~box =
  match t.unmeasured with
  | [] -> ()
  | (position, _) :: _ when position < t.written -> t.unmeasured <- []
  | (_, entry) :: older ->
      if box = (match entry.token with Open_box _ -> true | _ -> false) then begin
        entry.size <- entry.size + t.received;
        t.unmeasured <- older
      end

let add t token width =
  let entry = { token; width; size = width } and before = t.received in
  Queue.add entry t.pending;
  t.received <- before + width;
  let await_size () =
    entry.size <- -before;
    t.unmeasured <- (t.received, entry) :: t.unmeasured
  in
  match token with
  | Open_box _ -> await_size ()
  | Break _ | Tab_break _ -> measure t ~box:false; await_size ()
  | Close_box -> measure t ~box:false; measure t ~box:true
  | Marker _ -> ()
  | Text _ | Open_table | Close_table | Set_tab | Newline | If_newline -> advance t
