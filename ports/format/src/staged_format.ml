macro sprintf format = Plain.to_string format Fun.id
macro printf format = Plain.to_channel format << stdout >>
macro eprintf format = Plain.to_channel format << stderr >>
macro fprintf channel format = << let channel = $channel in $(Plain.to_channel format <<channel>>) >>
macro bprintf buffer format = << let buffer = $buffer in $(Plain.to_buffer format <<buffer>>) >>
macro ksprintf next format = << let next = $next in $(Plain.to_string format (fun text -> << next $text >>)) >>

module Format = struct
  macro print_to formatter format = Pretty.to_formatter format (fun print -> print formatter)
  macro fprintf formatter format = << let formatter = $formatter in $(print_to <<formatter>> format) >>
  macro printf format = print_to << Format.std_formatter >> format
  macro eprintf format = print_to << Format.err_formatter >> format
  macro asprintf format = Pretty.to_formatter format Pretty.to_string
  macro dprintf format = Pretty.to_formatter format (fun print -> << fun formatter -> $(print <<formatter>>) >>)
  macro sprintf format = Pretty.with_string_printers format Pretty.to_string

  macro kfprintf next formatter format = <<
    let next = $next and formatter = $formatter in
    $(Pretty.to_formatter format (fun print -> << $(print <<formatter>>); next formatter >>)) >>

  macro kasprintf next format =
    << let next = $next in $(Pretty.to_formatter format (fun print -> << next $(Pretty.to_string print) >>)) >>
end

macro sscanf text format = Scan.sscanf text format
