"""Runs on each interpreter: cut the power at every step of a save, and print what loads afterwards.

The file system is a model in which each byte written, and each half of FAT's rename, is one step.
"""

from tc import calibration


class PowerCut(BaseException):
    pass


class File:
    def __init__(self, disk, path):
        self.disk, self.path, self.at = disk, path, 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def read(self, count):
        self.at += count
        return self.disk.files[self.path][self.at - count : self.at]

    def write(self, data):
        for index in range(len(data)):
            self.disk.step()
            self.disk.files[self.path] += data[index : index + 1]

    def flush(self):
        self.disk.step()


class Disk:
    def __init__(self, atomic_rename, files):
        self.atomic_rename, self.files, self.steps_left = atomic_rename, dict(files), -1
        calibration.os, calibration.open = self, self.open

    def step(self):
        self.steps_left -= 1
        if self.steps_left == -1:
            raise PowerCut

    def open(self, path, mode):
        if "w" in mode:
            self.step()
            self.files[path] = b""
        if path not in self.files:
            raise OSError(2)
        return File(self, path)

    def rename(self, source, target):
        self.step()
        if not self.atomic_rename and target in self.files:
            del self.files[target]
            self.step()
        self.files[target] = self.files.pop(source)


def loaded():
    found = calibration.load("probe.cal", missing_ok=True)
    return "none" if found is None else str(round(found(0)))


def cuts(atomic_rename, files, offset):
    """Yield the files that a cut at each step leaves, and last those of a save that ends."""
    correction = calibration.Points([(0, offset), (100, 100)])
    for steps in range(1000):
        disk = Disk(atomic_rename, files)
        disk.steps_left = steps
        try:
            correction.save("probe.cal")
        except PowerCut:
            yield disk.files
        else:
            yield disk.files
            return


for atomic in (True, False):
    first = list(cuts(atomic, {}, 1))
    for start in ({}, first[-1]):
        for files in cuts(atomic, start, 2):
            Disk(atomic, files)
            after_one = loaded()
            after_two = [loaded() for _ in cuts(atomic, files, 3)]  # the power fails again, in the next save
            print(int(atomic), "1" if start else "none", after_one, *after_two)
