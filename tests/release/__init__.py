"""What each release promised: its interface, a program's values, and the files that it wrote."""

from release import program_31aa5d3, program_c33a70c, program_f158d79

RELEASES = {"f158d79": program_f158d79, "31aa5d3": program_31aa5d3, "c33a70c": program_c33a70c}
