(** Regular expressions that are checked at compile time, and expand into automata.

    {[
      let is_version = [%Staged_regex.matches {|\d+(\.\d+){1,2}|}]
    ]}

    The pattern must be a string literal. Matching works on bytes, and takes time linear in the input. *)

(** Whether the whole string matches. *)
macro matches : string expr -> (string -> bool) expr

(** Whether any part of the string matches. It stops reading at the first match. *)
macro contains : string expr -> (string -> bool) expr

(** The end of the longest match that starts at a position. Raises [Invalid_argument] unless the position is
    between 0 and the length of the string. *)
macro prefix : string expr -> (string -> int -> int option) expr

(** The start and the end of the leftmost match, and of the longest one there. It reads the whole string. *)
macro find : string expr -> (string -> (int * int) option) expr
