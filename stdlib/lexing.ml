type position = { pos_fname : string; pos_lnum : int; pos_bol : int; pos_cnum : int }

type lexbuf = {
  refill_buff : lexbuf -> unit;
  mutable lex_buffer : bytes;
  mutable lex_buffer_len : int;
  mutable lex_abs_pos : int;
  mutable lex_start_pos : int;
  mutable lex_curr_pos : int;
  mutable lex_last_pos : int;
  mutable lex_last_action : int;
  mutable lex_eof_reached : bool;
  mutable lex_mem : int array;
  mutable lex_start_p : position;
  mutable lex_curr_p : position;
}

type lex_tables = {
  lex_base : string;
  lex_backtrk : string;
  lex_default : string;
  lex_trans : string;
  lex_check : string;
  lex_base_code : string;
  lex_backtrk_code : string;
  lex_default_code : string;
  lex_trans_code : string;
  lex_check_code : string;
  lex_code : string;
}

let dummy_pos = { pos_fname = ""; pos_lnum = 0; pos_bol = 0; pos_cnum = -1 }
let with_positions lexbuf = lexbuf.lex_curr_p != dummy_pos

let make with_positions refill_buff lex_buffer ~complete =
  let start = if with_positions then { dummy_pos with pos_lnum = 1; pos_cnum = 0 } else dummy_pos in
  { refill_buff; lex_buffer; lex_buffer_len = (if complete then Bytes.length lex_buffer else 0);
    lex_abs_pos = 0; lex_start_pos = 0; lex_curr_pos = 0; lex_last_pos = 0; lex_last_action = 0;
    lex_eof_reached = complete; lex_mem = [||]; lex_start_p = start; lex_curr_p = start }

(* Drops what comes before the current token, and grows the buffer if that is not enough. *)
let make_room lexbuf count =
  let dropped = lexbuf.lex_start_pos and old = lexbuf.lex_buffer in
  let kept = lexbuf.lex_buffer_len - dropped in
  if kept + count > Bytes.length old then lexbuf.lex_buffer <- Bytes.create (2 * (kept + count));
  Bytes.blit old dropped lexbuf.lex_buffer 0 kept;
  lexbuf.lex_abs_pos <- lexbuf.lex_abs_pos + dropped;
  lexbuf.lex_start_pos <- 0;
  lexbuf.lex_curr_pos <- lexbuf.lex_curr_pos - dropped;
  lexbuf.lex_last_pos <- lexbuf.lex_last_pos - dropped;
  lexbuf.lex_buffer_len <- kept;
  Array.map_inplace (fun at -> if at >= 0 then at - dropped else at) lexbuf.lex_mem

let from_function ?(with_positions = true) read =
  let piece = Bytes.create 512 in
  let refill lexbuf =
    let count = max 0 (read piece (Bytes.length piece)) in
    if count = 0 then lexbuf.lex_eof_reached <- true;
    if lexbuf.lex_buffer_len + count > Bytes.length lexbuf.lex_buffer then make_room lexbuf count;
    Bytes.blit piece 0 lexbuf.lex_buffer lexbuf.lex_buffer_len count;
    lexbuf.lex_buffer_len <- lexbuf.lex_buffer_len + count
  in
  make with_positions refill (Bytes.create 1024) ~complete:false

let from_channel ?with_positions channel =
  from_function ?with_positions (fun piece count -> input channel piece 0 count)

let from_string ?(with_positions = true) text =
  make with_positions (fun lexbuf -> lexbuf.lex_eof_reached <- true) (Bytes.of_string text) ~complete:true

let set_position lexbuf position =
  lexbuf.lex_curr_p <- { position with pos_fname = lexbuf.lex_curr_p.pos_fname };
  lexbuf.lex_abs_pos <- position.pos_cnum

let set_filename lexbuf pos_fname = lexbuf.lex_curr_p <- { lexbuf.lex_curr_p with pos_fname }
let sub_lexeme lexbuf start stop = Bytes.sub_string lexbuf.lex_buffer start (stop - start)
let sub_lexeme_opt lexbuf start stop = if start < 0 then None else Some (sub_lexeme lexbuf start stop)
let sub_lexeme_char lexbuf i = Bytes.get lexbuf.lex_buffer i
let sub_lexeme_char_opt lexbuf i = if i < 0 then None else Some (sub_lexeme_char lexbuf i)
let lexeme lexbuf = sub_lexeme lexbuf lexbuf.lex_start_pos lexbuf.lex_curr_pos
let lexeme_char lexbuf i = sub_lexeme_char lexbuf (lexbuf.lex_start_pos + i)
let lexeme_start lexbuf = lexbuf.lex_start_p.pos_cnum
let lexeme_end lexbuf = lexbuf.lex_curr_p.pos_cnum
let lexeme_start_p lexbuf = lexbuf.lex_start_p
let lexeme_end_p lexbuf = lexbuf.lex_curr_p

let new_line lexbuf =
  let here = lexbuf.lex_curr_p in
  if with_positions lexbuf then
    lexbuf.lex_curr_p <- { here with pos_lnum = here.pos_lnum + 1; pos_bol = here.pos_cnum }

let flush_input lexbuf =
  lexbuf.lex_curr_pos <- 0;
  lexbuf.lex_abs_pos <- 0;
  lexbuf.lex_buffer_len <- 0;
  if with_positions lexbuf then
    lexbuf.lex_curr_p <- { lexbuf.lex_curr_p with pos_lnum = 1; pos_bol = 0; pos_cnum = 0 }

(* The automaton. Tables hold 16-bit entries. A negative result asks for a refill, and is the
   state to resume from. *)

let entry table i = String.get_int16_le table (2 * i)

(* Runs pairs of bytes (target cell, source cell); 255 ends them, or as a source means [default]. *)
let rec move_cells code at cells default =
  let target = Char.code code.[at] in
  if target <> 255 then begin
    let source = Char.code code.[at + 1] in
    cells.(target) <- (if source = 255 then default else cells.(source));
    move_cells code (at + 2) cells default
  end

let run ~cells tables start lexbuf =
  let set_tags table state = if cells then move_cells tables.lex_code (entry table state) lexbuf.lex_mem (-1) in
  let rec enter state =
    let base = entry tables.lex_base state in
    if base < 0 then (set_tags tables.lex_base_code state; -base - 1)
    else begin
      let action = entry tables.lex_backtrk state and at = lexbuf.lex_curr_pos in
      if action >= 0 then begin
        set_tags tables.lex_backtrk_code state;
        lexbuf.lex_last_pos <- at;
        lexbuf.lex_last_action <- action
      end;
      if at < lexbuf.lex_buffer_len then begin
        lexbuf.lex_curr_pos <- at + 1;
        follow state base (Char.code (Bytes.get lexbuf.lex_buffer at))
      end
      else if lexbuf.lex_eof_reached then follow state base 256
      else -state - 1
    end
  and follow state base symbol =
    let look check explicit default base =
      if entry check (base + symbol) = state then entry explicit (base + symbol) else entry default state
    in
    let next = look tables.lex_check tables.lex_trans tables.lex_default base in
    if next < 0 then begin
      lexbuf.lex_curr_pos <- lexbuf.lex_last_pos;
      if lexbuf.lex_last_action < 0 then failwith "lexing: empty token" else lexbuf.lex_last_action
    end
    else begin
      if cells then begin
        let base = entry tables.lex_base_code state in
        let at = look tables.lex_check_code tables.lex_trans_code tables.lex_default_code base in
        if at > 0 then move_cells tables.lex_code at lexbuf.lex_mem lexbuf.lex_curr_pos
      end;
      if symbol = 256 then lexbuf.lex_eof_reached <- false;
      enter next
    end
  in
  if start >= 0 then begin
    lexbuf.lex_start_pos <- lexbuf.lex_curr_pos;
    lexbuf.lex_last_pos <- lexbuf.lex_curr_pos;
    lexbuf.lex_last_action <- -1
  end;
  let action = enter (if start >= 0 then start else -start - 1) in
  if action >= 0 && with_positions lexbuf then begin
    lexbuf.lex_start_p <- lexbuf.lex_curr_p;
    lexbuf.lex_curr_p <- { lexbuf.lex_curr_p with pos_cnum = lexbuf.lex_abs_pos + lexbuf.lex_curr_pos }
  end;
  action

let engine tables state lexbuf = run ~cells:false tables state lexbuf
let new_engine tables state lexbuf = run ~cells:true tables state lexbuf
