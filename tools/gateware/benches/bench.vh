// SPDX-License-Identifier: GPL-2.0
// Included in every bench. +verilator+seed+N seeds the random numbers.

function automatic int pick(int least, int most);
	return least + $urandom % (most - least + 1);
endfunction

function automatic bit one_in(int odds);
	return pick(1, odds) == 1;
endfunction

function automatic void check(string what, longint got, longint wanted);
	if (got != wanted) begin
		$display("FAILED at %0d ns: %s is 'h%0h, not 'h%0h", $time, what, got, wanted);
		$stop;
	end
endfunction

function automatic int option(string name);
	int value;

	check({"option +", name}, $value$plusargs({name, "=%d"}, value), 1);
	return value;
endfunction
