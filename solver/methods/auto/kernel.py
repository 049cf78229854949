"""The annealer's inner loop, compiled by Numba on first use and then cached.

Blocks may overlap, at a price. A tight plan has almost no valid neighbours, but an overlap and a gap
can drift through it until they meet and cancel.

It is one function of flat arrays, because that is what Numba compiles and runs fastest.
"""

import math
from typing import Any

# Columns of `slots`. An owner is a patient, or a robot numbered after the patients.
PATIENT, ROBOT, TASK, EXIT, FIRST_START, LAST_START, FIRST_END, LAST_END, SHORTEST, LONGEST, OFFSET, LIKED, NEXT = (
    range(13)
)
# Columns of `blocks`, which has a row for each task. An unused task has slot -1.
SLOT, START, STEPS = range(3)
# Columns of `totals`, which has a row for each patient.
TRAINED, BLOCKS, MIN_STEPS, MAX_STEPS, MAX_BLOCKS = range(5)
# Entries of `sums`.
WORTH, GAIN, SQUARES, FAULTS, BEST = range(5)


def _anneal(
    slots: Any, first_slot: Any, required: Any, bans: Any, worth: Any, gain: Any, regret: Any, price: Any,
    blocks: Any, best: Any, load: Any, starts: Any, totals: Any, gains: Any, members: Any, sums: Any, extra: Any,
    want: Any, change: Any, dice: Any, heat: float, fine: float, penalty: float, max_starts: int, first_counted: int,
) -> None:  # fmt: skip
    """Try one move for each row of `dice`. A fault costs `fine`, and so, at most, does a gap.

    `best` keeps the best valid plan. `want` (patient, robot, start, steps) and `change` (task, slot, start, steps)
    are scratch space.
    """
    patients, horizon, stride = len(totals), load.shape[1], 1 + load.shape[1] // 30
    banned = -1
    for move in range(len(dice)):
        u, v, coin = dice[move, 0], dice[move, 1], dice[move, 2] < 0.5
        # Choose blocks `a` and `b` to take out, and up to two to put in.
        owner = int(dice[move, 3] * len(load))
        side = PATIENT if owner < patients else ROBOT
        other = patients + int(u * (len(load) - patients)) if side == PATIENT else int(u * patients)
        kind, count, a, b, wanted = int(dice[move, 4] * 20), members[owner, 0], -1, -1, 1
        shift = (1 + int(v * stride)) * (1 if coin else -1)
        if count == 0 or kind == 0:  # a new block anywhere
            s = first_slot[min(owner, other), max(owner, other)]
            if s < 0:
                continue
            steps = slots[s, SHORTEST] + int(dice[move, 5] * (slots[s, LIKED] - slots[s, SHORTEST] + 1))
            want[0, side], want[0, 1 - side], want[0, 2], want[0, 3] = (
                owner,
                other,
                int(v * (horizon - steps + 1)),
                steps,
            )
        else:
            a = members[owner, 1 + int(dice[move, 5] * count)]
            s, start, steps = blocks[a, SLOT], blocks[a, START], blocks[a, STEPS]
            held = steps + slots[s, EXIT]
            want[0, 0], want[0, 1], want[0, 2], want[0, 3] = slots[s, PATIENT], slots[s, ROBOT], start, steps
            if kind <= 3:  # move its end, its start or both
                want[0, 2] += shift * (kind != 1)
                want[0, 3] += shift * ((kind == 1) - (kind == 2))
            elif kind == 4:  # drop it, or move it anywhere
                wanted, want[0, 2] = int(coin), int(v * (horizon - steps + 1))
            elif kind <= 12:  # with the owner's next block
                for k in range(count):
                    task = members[owner, 1 + k]
                    if blocks[task, START] > start and (b < 0 or blocks[task, START] < blocks[b, START]):
                        b = task
                if b < 0:
                    continue
                t, later, lasting, wanted = blocks[b, SLOT], blocks[b, START], blocks[b, STEPS], 2
                want[1, 0], want[1, 1], want[1, 2], want[1, 3] = slots[t, PATIENT], slots[t, ROBOT], later, lasting
                if kind <= 8:  # move the boundary between them
                    want[0, 3], want[1, 2], want[1, 3] = steps + shift, later + shift, lasting - shift
                elif kind <= 11:  # swap their order
                    want[1, 2], want[0, 2] = start, later + lasting + slots[t, EXIT] - held
                    want[0, 3] = min(steps, horizon - want[0, 2])
                else:  # one takes the time of both
                    if coin:
                        want[0, 0], want[0, 1] = want[1, 0], want[1, 1]
                    want[0, 3], wanted = later + lasting - start, 1
            else:  # the owner takes another partner
                t = first_slot[min(owner, other), max(owner, other)]
                if t < 0:
                    continue
                want[1, 0], want[1, 1], want[1, 2], want[1, 3] = want[0, 0], want[0, 1], start, steps
                want[0, 1 - side], b = other, slots[t, TASK]
                want[0, 3] = min(held - slots[t, EXIT], horizon - start) if start + steps < horizon else steps
                if b != a and blocks[b, SLOT] >= 0:  # it has that partner already: the two blocks trade times
                    want[1, 2], want[1, 3], wanted = blocks[b, START], blocks[b, STEPS], 2
                elif kind <= 15:  # and leaves the old one to whoever had the new one then
                    b, moment = -1, start + int(v * steps)
                    for k in range(members[other, 0]):
                        task = members[other, 1 + k]
                        if task != a and blocks[task, START] <= moment < blocks[task, START] + blocks[task, STEPS]:
                            b = task
                    if b >= 0:
                        want[1, side], wanted = slots[blocks[b, SLOT], side], 2
                        if coin:
                            want[1, 2], want[1, 3] = blocks[b, START], blocks[b, STEPS]
                        else:
                            want[0, 2], want[0, 3] = blocks[b, START], blocks[b, STEPS]
                elif kind <= 17:  # for a part of the block
                    b, wanted, part = -1, 2, max(slots[t, SHORTEST], min(slots[t, LIKED], 1 + int(v * steps)))
                    want[0, 3], want[1, 3] = part, steps - part - slots[t, EXIT]
                    if coin:
                        want[1, 2] = start + part + slots[t, EXIT]
                    else:
                        want[0, 2] = min(start + held - slots[t, EXIT], horizon) - part
                else:
                    b = -1

        # List the changes: first what goes, then what comes.
        gone, loss = 0, 0.0
        for task in (a, b):
            if task >= 0:
                s = blocks[task, SLOT]
                change[gone, 0], change[gone, 1], change[gone, 2], change[gone, 3] = (
                    task,
                    s,
                    blocks[task, START],
                    blocks[task, STEPS],
                )
                loss -= regret[slots[s, OFFSET] + blocks[task, STEPS]]
                gone += 1
        size = gone
        for k in range(wanted):
            s, start, steps = first_slot[want[k, 0], want[k, 1]], want[k, 2], want[k, 3]
            while s >= 0 and not (
                slots[s, SHORTEST] <= steps <= slots[s, LONGEST]
                and slots[s, FIRST_START] <= start <= slots[s, LAST_START]
                and slots[s, FIRST_END] <= start + steps <= slots[s, LAST_END]
            ):
                s = slots[s, NEXT]
            task = slots[s, TASK]
            if s < 0 or (blocks[task, SLOT] >= 0 and task != a and task != b) or (k and task == change[gone, 0]):
                break
            change[size, 0], change[size, 1], change[size, 2], change[size, 3] = task, s, start, steps
            loss += regret[slots[s, OFFSET] + steps]
            size += 1
        if size < gone + wanted:
            continue
        allowed = -heat * math.log(1 - dice[move, 6])
        if penalty == 0 and loss > allowed + 4 * stride * fine:
            continue  # far too poor a length for any fit to make up for

        # Make the changes, and take them back if they cost too much.
        profit, was_banned = penalty * (sums[SQUARES] - sums[GAIN] * sums[GAIN] / patients) - sums[WORTH], banned
        for undoing in range(2):
            for turn in range(size):
                k = size - 1 - turn if undoing else turn
                sign = 1 if (k >= gone) != (undoing == 1) else -1
                task, s, start, steps = change[k, 0], change[k, 1], change[k, 2], change[k, 3]
                p, column, faults, leaving = slots[s, PATIENT], slots[s, OFFSET] + steps, 0, int(sign < 0)
                for o in (p, slots[s, ROBOT]):
                    for t in range(start, min(start + steps + slots[s, EXIT], horizon)):
                        if load[o, t] > leaving:
                            profit -= sign * (price[o, t] + extra[o, t])
                            faults += sign
                        else:
                            profit -= sign * max(price[o, t] - fine, 0.0)
                        load[o, t] += sign
                faults += sign * (start >= first_counted and starts[start] - leaving >= max_starts)
                starts[start] += sign
                for way in (-1, 1):  # the patient's faults before, then after
                    short = max(totals[p, MIN_STEPS] - totals[p, TRAINED], totals[p, TRAINED] - totals[p, MAX_STEPS], 0)
                    faults += way * (short + 3 * stride * max(totals[p, BLOCKS] - totals[p, MAX_BLOCKS], 0))
                    sums[SQUARES] += way * gains[p] * gains[p]
                    if way < 0:
                        totals[p, TRAINED] += sign * steps
                        totals[p, BLOCKS] += sign
                        gains[p] += sign * gain[column]
                faults -= sign * required[task]
                sums[GAIN] += sign * gain[column]
                sums[WORTH] += sign * worth[column]
                sums[FAULTS] += faults
                profit -= fine * faults
                blocks[task, SLOT], blocks[task, START], blocks[task, STEPS] = s if sign > 0 else -1, start, steps
            if undoing:
                banned = was_banned
                break
            banned = 0
            for k in range(len(bans)):  # the patient's first and last task, the source and the target
                for task in range(bans[k, 0], bans[k, 1]):
                    if blocks[task, SLOT] >= 0 and slots[blocks[task, SLOT], ROBOT] == bans[k, 2]:
                        b = -1
                        for t in range(bans[k, 0], bans[k, 1]):
                            after = blocks[t, SLOT] >= 0 and blocks[t, START] > blocks[task, START]
                            if after and (b < 0 or blocks[t, START] < blocks[b, START]):
                                b = t
                        banned += b >= 0 and slots[blocks[b, SLOT], ROBOT] == bans[k, 3]
            value = sums[WORTH] - penalty * (sums[SQUARES] - sums[GAIN] * sums[GAIN] / patients)
            profit += value - 3 * stride * fine * (banned - max(was_banned, 0))
            if profit < -allowed:
                was_banned = banned if was_banned < 0 else was_banned
                continue
            for k in range(size):
                for o in (slots[change[k, 1], PATIENT], slots[change[k, 1], ROBOT]):
                    if k >= gone:
                        members[o, 0] += 1
                        members[o, members[o, 0]] = change[k, 0]
                    else:
                        place = 1
                        while members[o, place] != change[k, 0]:
                            place += 1
                        members[o, place] = members[o, members[o, 0]]
                        members[o, 0] -= 1
            if sums[FAULTS] == 0 and banned == 0 and value > sums[BEST] + 1e-9:
                sums[BEST] = value
                for task in range(len(blocks)):
                    for k in range(3):
                        best[task, k] = blocks[task, k]
            break


def compiled() -> Any:
    """The loop as machine code that runs without the GIL. Numba is imported only here: small gyms never need it."""
    import numba

    whole, wholes, real, reals = "i8[::1]", "i8[:, ::1]", "f8[::1]", "f8[:, ::1]"
    arrays = [wholes, wholes, whole, wholes, real, real, real, reals]
    arrays += [wholes, wholes, wholes, whole, wholes, real, wholes, real, reals, wholes, wholes, reals]
    signature = f"void({', '.join(arrays)}, f8, f8, f8, i8, i8)"
    try:
        return numba.njit(signature, cache=True, nogil=True, error_model="numpy")(_anneal)
    except (RuntimeError, OSError):  # nowhere to write the cache
        return numba.njit(signature, nogil=True, error_model="numpy")(_anneal)
