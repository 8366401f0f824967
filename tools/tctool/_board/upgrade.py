"""Replace the library on a board so that lib/tc is at all times whole, or absent.

The new library grows in lib/tc.new, and takes the place of the old one by renaming. Without room for both,
the old one is renamed to lib/tc.new first, and changed there. So no program runs on a mixture of releases.
Nothing but the board's files says how far an earlier run got, and any run goes on from there.
"""

from collections import Counter
from collections.abc import Mapping

from tctool._board import inventory, room
from tctool._board.inventory import LIST, Folder
from tctool._board.storage import Listing, Storage
from tctool._errors import InputError

_LIVE, _NEW, _OLD = "lib/tc", "lib/tc.new", "lib/tc.old"


class Upgrade:
    """A plan to make `files`, given by their paths under lib, the library. Only `run` changes the board.

    `program_bytes` is the size of a program that must fit too.
    """

    def __init__(self, storage: Storage, files: Mapping[str, bytes], program_bytes: int = 0) -> None:
        self._storage = storage
        modules = {path.removeprefix("tc/"): content for path, content in files.items()}
        self._files = {LIST: inventory.list_of(modules), **modules}
        live, new, old = (self._survey(path) for path in (_LIVE, _NEW, _OLD))
        self._has_live = live.exists
        users = [path for folder in (live, new, old) for path in folder.users]
        self._refuse_clashes(users)
        self._folders = room.folders_of([*self._files, *users])
        self._unchanged = self._right_files(live)
        to_remove = live.ours.keys() - self._folders - self._unchanged
        self._is_needed = bool(to_remove or self._files.keys() - self._unchanged)

        sizes = {path: len(content) for path, content in self._files.items()} | dict.fromkeys(users, 0)
        self.needed_blocks = self._blocks(sizes) + room.file_blocks(storage, program_bytes)
        # A run that has taken the library away has checked the margin, and used some of it.
        if self._is_needed and (live.exists or not new.exists):
            self.needed_blocks += room.margin_blocks(storage, sizes)
        left_over = self._blocks(new.ours) + self._blocks(old.ours)
        beside_blocks = storage.free_blocks() + left_over
        self.room_blocks = beside_blocks + self._blocks(live.ours)
        self.fits = self.needed_blocks <= self.room_blocks
        self.is_in_place = self._is_needed and live.exists and self.needed_blocks > beside_blocks

    def _blocks(self, listing: Listing) -> int:
        return room.least_blocks(self._storage, listing, self._folders)

    def _survey(self, path: str) -> Folder:
        return inventory.survey(self._storage, path)

    def _refuse_clashes(self, users: list[str]) -> None:
        for path, count in Counter(users).items():
            if count > 1:
                raise InputError(
                    f"your file {path} is in more than one of {_LIVE}, {_NEW} and {_OLD}: keep one of them"
                )
            for folder in room.folders_of([path]):
                if {f"{folder[:-1]}.py", f"{folder[:-1]}.mpy"} & self._files.keys():
                    raise InputError(
                        f"move your file {_LIVE}/{path} elsewhere: its folder would hide a module"
                    )

    def _right_files(self, folder: Folder) -> set[str]:
        return {
            path
            for path, content in self._files.items()
            if folder.ours.get(path) == len(content) and self._storage.holds(f"{folder.path}/{path}", content)
        }

    def _dissolve(self, path: str, heir: str) -> None:
        """Remove a folder. The user's files in it go to the folder `heir`."""
        folder = self._survey(path)
        self._storage.rename([(f"{path}/{name}", f"{heir}/{name}") for name in folder.users])
        for name in inventory.in_order_of_removal(folder.ours):
            self._storage.remove(f"{path}/{name}")

    def _complete_new(self, twins: set[str]) -> int:
        """Make lib/tc.new the new library, and return the number of modules sent. `twins` are in lib/tc."""
        new, sent = self._survey(_NEW), 0
        right = self._right_files(new)
        # All at first, to make room. The old list stays until the new one takes its place.
        for path in inventory.in_order_of_removal(new.ours.keys() - right - self._folders - {LIST}):
            self._storage.remove(f"{_NEW}/{path}")
        for path, content in self._files.items():
            if path in right:
                continue
            if path == LIST:
                self._storage.replace(f"{_NEW}/{path}", content)
            elif path in twins:
                self._storage.write_checked(f"{_NEW}/{path}", content, twin=f"{_LIVE}/{path}")
            else:
                print(f"  {_LIVE}/{path}", flush=True)
                self._storage.write_checked(f"{_NEW}/{path}", content)
                sent += 1
        return sent

    def run(self) -> int:
        """Carry it out, and return the number of modules that were sent."""
        sent = 0
        self._dissolve(_OLD, _LIVE if self._has_live else _NEW)
        if self.is_in_place or not self._is_needed:
            self._dissolve(_NEW, _LIVE)
        if self.is_in_place:
            self._storage.rename([(_LIVE, _NEW)])
        if self._is_needed:
            sent = self._complete_new(set() if self.is_in_place else self._unchanged)
            self._switch()
        return sent

    def _switch(self) -> None:
        live = self._survey(_LIVE)
        away = [(_LIVE, _OLD)] if live.exists else []
        users = [(f"{_OLD}/{path}", f"{_LIVE}/{path}") for path in live.users]
        self._storage.rename([*away, (_NEW, _LIVE), *users])
        self._dissolve(_OLD, _LIVE)
