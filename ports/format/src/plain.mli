(** The destinations of Printf. The code for a destination must be a variable. *)

macro to_string : ('a, unit, string, 'r) format4 -> (string expr -> 'r expr) -> 'a expr
macro to_channel : ('a, out_channel, unit) format -> out_channel expr -> 'a expr
macro to_buffer : ('a, Buffer.t, unit) format -> Buffer.t expr -> 'a expr

(** For the formats whose [%a] and [%t] give strings. *)
macro delay_string : (unit, string) Pieces.delay
