"""Runs on each runtime: applies one call of one type to the arguments in a file, and saves the results.

Usage: board_sweep.py FOLDER JOB..., where a job is TYPE:CALL:TYPECODE. The float arguments are
saved again as the runtime saw them, since a 30-bit float drops two bits.
"""

import sys
from array import array

import tc

print(tc.BACKEND)
for job in sys.argv[2:]:
    name, call, code = job.split(":")
    path = sys.argv[1] + "/" + name + "." + call
    with open(path + ".in", "rb") as file:
        numbers = array(code, file.read())
    count = len(numbers) // 2
    results = array(code, numbers[:count])
    function = getattr(tc.get(name), call)
    if call == "millicelsius_into":
        for start in range(0, count, 50):  # the cold junction changes from block to block
            block = results[start : start + 50]
            assert function(block, block, numbers[count + start]) == 0
            results[start : start + 50] = block
    else:
        for at in range(count):
            first, second = numbers[at], numbers[count + at]
            results[at] = function(first) if call == "seebeck" else function(first, second)
            numbers[at], numbers[count + at] = first, second
    with open(path + ".out", "wb") as file:
        file.write(numbers)
        file.write(results)
