"""Small domains in awkward places: far from zero, far apart, or declared with no bounds."""

from dataclasses import dataclass, field

from tests.fuzz.generate import FAMILIES, SCHEDULING, Drawing, draw_options, plant
from tests.fuzz.model import Model

ORIGINS = [0, 0, 1, 2**15, 2**19, 2**31 - 2, -(2**31) - 1, 2**37 - 2, 2**38 - 9, 3 - 2**38]
FACTORS = [1, 1, 2**10, 2**21 + 1, 2**31, 2**45]


@dataclass
class Disguised(Model):
    unbounded: list = field(default_factory=list)

    def declaration(self, name):
        return f"var int: {name}" if name in self.unbounded else super().declaration(name)


class FarDrawing(Drawing):
    def __init__(self, random):
        super().__init__(random, 5, 2, 0, 3)
        far = random.choice(ORIGINS)
        for name in (name for name in self.domains if name[0] == "x"):
            shift = random.choice([0, far, far, far, -far])
            values = {shift + value for value in self.domains[name][:3]} | {
                random.choice([0, 1, shift])
            }
            self.domains[name] = sorted(values)
        self.origin += far * random.randint(0, 1)

    def repair(self, name, arguments):
        super().repair(name, arguments)
        random = self.random
        if "_lin_" in name:
            arguments[0] = [
                weight * random.choice(FACTORS[: random.randint(2, 6)]) for weight in arguments[0]
            ]
            sample = [random.choice(self.domains.get(item, [item])) for item in arguments[1]]
            total = sum(weight * value for weight, value in zip(arguments[0], sample, strict=True))
            arguments[2] = total + random.choice([-1, 0, 0, 1]) if abs(total) < 2**61 else 0
        elif "pow" in name:
            arguments[1] = random.randint(-1, 3)
        elif any(word in name for word in SCHEDULING) and name != "fzn_diffn":
            arguments[1] = [random.randint(0, 3) for _ in arguments[1]]


def far_model(random):
    drawing = FarDrawing(random)
    families = [forms for forms in FAMILIES.values() if "var set" not in ", ".join(forms[0][1])]
    families += [FAMILIES["int_eq"]] * 8 + [FAMILIES["set_in"]]
    solution, constraints = plant(drawing), []
    for _ in range(random.randint(1, 4)):
        constraints += drawing.planted(random.choice(families), solution)
    names = list(drawing.domains)
    unbounded = [name for name in names if name[0] == "x" and random.random() < 0.4]
    for name in unbounded:
        constraint = ("set_in", [name, frozenset(drawing.domains[name])], "")
        constraints.insert(random.randint(0, len(constraints)), constraint)
    model = Disguised(
        drawing.domains, constraints, names, annotation=drawing.search(), unbounded=unbounded
    )
    model.options = draw_options(random)
    return model
