"""Who sings what."""

from dataclasses import dataclass


@dataclass
class Choir:
    voices: dict[str, int]

    def balance(self, /, least=2, *, strict: bool = False):
        def is_thin(voice):
            return self.voices[voice] < least

        return [voice for voice in self.voices if is_thin(voice)]


async def rehearse(piece, *parts, **marks):
    match piece.split(":"):
        case [title, bar] if (match := bar.strip()):
            print(f"{title} from bar {match}")
        case _:
            with (open(piece) as score, open("notes", "a") as notes):
                notes.write(score.readline())
