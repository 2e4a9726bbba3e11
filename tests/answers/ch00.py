import numpy as np

from tests.answers import right


@right(
    "00.1",
    complement=("== 0).any", "!= 0).all"),
    unsorted=("np.sort(room, axis=0)", "room", "Any two"),
    stub_left=("    return", "    raise NotImplementedError\n    return", "is left: delete it"),
)
def shared_birthday(people, days, n, rng):
    room = np.floor(days * rng.random((people, n)))
    return (np.diff(np.sort(room, axis=0), axis=0) == 0).any(axis=0).astype(int).tolist()
