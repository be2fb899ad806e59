"""Errors of a ConvNet, an RBF SVM and nearest neighbours with the image distortion model, on clean and noisy digits.

    python benchmarks/classifiers.py ../shared/corpus [--train 5000] [--test 2000] [--only trained|shipped]

USPS is used whole; MNIST is cut to its first digits. The noisy set is that subset as a poor scan of a comb would show
it: see `scanned`. "Distorted" adds two elastic copies of each training digit (Simard and others, 2003). The shipped
glyph network, which has seen both training sets, is tested on all test digits, with its choice limited to 0-9.
"""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC
from torch import nn
from torch.nn import functional

from fstextract.core.images import Array

Digits = tuple[Array, Array]  # images from 0 to 1, and labels
COPIES = 2
STEPS, BATCH = 900, 64
SHORTLIST, NEIGHBOURS, WARP = 20, 3, 2


def load(corpus: Path, name: str) -> Digits:
    with np.load(corpus / "train" / "glyphs" / f"{name}.npz") as data:
        return data["images"] / np.float32(255), data["labels"].astype(int)


def scanned(digits: Digits, seed: int) -> Digits:
    """Off centre, with bits of its neighbours, a wall and a floor, grain, and a threshold that thins or clots it."""
    rng, (images, labels), noisy = np.random.default_rng(seed), digits, []
    for image in images:
        left, right = images[rng.integers(len(images), size=2)]
        image = np.roll(image, rng.integers(-3, 4, 2), (0, 1))
        image[:, :4], image[:, -4:] = (
            np.maximum(image[:, :4], left[:, 18:22]),
            np.maximum(image[:, -4:], right[:, 6:10]),
        )
        image[:, rng.choice([1, 3, 5, 22, 24, 26])] += rng.random() < 0.5
        image[rng.integers(21, 28)] += rng.random() < 0.5
        grain = cv2.GaussianBlur(image.clip(0, 1) + rng.normal(0, 0.3, image.shape), (0, 0), 0.6)
        noisy.append(grain > rng.uniform(0.3, 0.65))
    return np.array(noisy, np.float32), labels


def with_distortions(digits: Digits) -> Digits:
    rng, (images, labels) = np.random.default_rng(0), digits
    side = images.shape[1]
    grid, copies = np.dstack(np.meshgrid(range(side), range(side))), []
    for image in np.tile(images, (COPIES, 1, 1)):
        shifts = cv2.GaussianBlur(rng.uniform(-1, 1, grid.shape), (0, 0), side / 7) * 25 * (side / 28) ** 2
        copies.append(cv2.remap(image, (grid + shifts).astype(np.float32), None, cv2.INTER_LINEAR))
    return np.concatenate([images, copies]), np.tile(labels, COPIES + 1)


def convnet(train: Digits, test: Array) -> Array:
    torch.manual_seed(0)
    images, labels = torch.from_numpy(train[0])[:, None], torch.from_numpy(train[1])
    layers: list[nn.Module] = []
    for before, after, size, stride in ((1, 16, 5, 2), (16, 32, 3, 1), (32, 48, 3, 2)):
        layers += [nn.Conv2d(before, after, size, stride, size // 2), nn.BatchNorm2d(after), nn.ReLU()]
    hidden = nn.Linear(48 * (test.shape[1] // 4) ** 2, 96)
    network = nn.Sequential(*layers, nn.Flatten(), hidden, nn.ReLU(), nn.Dropout(0.2), nn.Linear(96, 10))
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.005, total_steps=STEPS)
    for batch in torch.randint(len(labels), (STEPS, BATCH)):
        optimiser.zero_grad()
        functional.cross_entropy(network(images[batch]), labels[batch], label_smoothing=0.05).backward()
        optimiser.step()
        schedule.step()
    with torch.no_grad():
        return network.eval()(torch.from_numpy(test)[:, None]).argmax(1).numpy()


def svm(train: Digits, test: Array) -> Array:
    """On 50 principal components, which is ten times quicker than on pixels."""
    model = make_pipeline(PCA(50, random_state=0), SVC(C=10))
    return model.fit(train[0].reshape(len(train[0]), -1), train[1]).predict(test.reshape(len(test), -1))


def distortion_neighbours(train: Digits, test: Array) -> Array:
    """Keysers and others, 2007: each pixel's 3 x 3 patch of gradients may match one up to `WARP` pixels away."""
    known, asked, side = torch.from_numpy(train[0]), torch.from_numpy(test), test.shape[1]
    sobel = torch.tensor([[1.0, 0, -1], [2, 0, -2], [1, 0, -1]])
    kernels, answers = torch.stack([sobel, sobel.T])[:, None], []
    shortlists = torch.cdist(asked.flatten(1), known.flatten(1)).topk(SHORTLIST, largest=False).indices
    for image, shortlist in zip(asked, shortlists, strict=True):
        own = functional.conv2d(image[None, None], kernels, padding=2)
        others = functional.conv2d(known[shortlist, None], kernels, padding=2 + WARP)
        moved = others.unfold(2, side + 2, 1).unfold(3, side + 2, 1)
        errors = (moved[:, 0] - own[0, 0]).square_() + (moved[:, 1] - own[0, 1]).square_()
        errors = errors[..., :-2, :] + errors[..., 1:-1, :] + errors[..., 2:, :]
        patches = errors[..., :-2] + errors[..., 1:-1] + errors[..., 2:]
        nearest = shortlist[patches.amin((1, 2)).sum((1, 2)).argsort()[:NEIGHBOURS]]
        answers.append(np.bincount(train[1][nearest], [1.1, 1, 1]).argmax())  # the nearest breaks a tie
    return np.array(answers)


def shipped(test: Array) -> Array:
    from fstextract.inference.model import Model
    from fstextract.inference.settings import SHIPPED_MODEL
    from fstextract.recognise.characters import IS_DIGIT, CharacterClassifier

    classifier = CharacterClassifier(Model(SHIPPED_MODEL))
    images = [cv2.resize(image, (56, 56), interpolation=cv2.INTER_CUBIC) for image in (255 * test).astype(np.uint8)]
    costs = np.vstack([classifier.glyph_costs(images[first : first + 50]) for first in range(0, len(test), 50)])
    return costs[:, IS_DIGIT].argmin(axis=1)


def error(answers: Array, labels: Array) -> str:
    """In percent, with its 95% binomial interval."""
    share = float(np.mean(answers != labels))
    return f"{100 * share:.2f} ± {196 * (share * (1 - share) / len(labels)) ** 0.5:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--train", type=int, default=5000, help="MNIST digits to train on")
    parser.add_argument("--test", type=int, default=2000, help="MNIST digits to test on")
    parser.add_argument("--only", choices=("trained", "shipped"))
    options = parser.parse_args()
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    usps, mnist = ([load(options.corpus, f"{name}-{part}") for part in ("train", "test")] for name in ("usps", "mnist"))
    few = [(x[:count], y[:count]) for (x, y), count in zip(mnist, (options.train, options.test), strict=True)]
    sets = {"USPS": usps, "MNIST": few, "Noisy": [scanned(digits, seed) for seed, digits in enumerate(few)]}
    if options.only != "shipped":
        print("| Set | Train / test | ConvNet | RBF SVM | Neighbours with IDM |\n" + "| --- " * 5 + "|")
        for name, (plain, (images, labels)) in sets.items():
            for title, train in ((name, plain), (f"{name}, distorted", with_distortions(plain))):
                errors = [error(method(train, images), labels) for method in (convnet, svm, distortion_neighbours)]
                print(f"| {title} | {len(train[1]):,} / {len(labels):,} | {' | '.join(errors)} |", flush=True)
    if options.only != "trained":
        for name, (images, labels) in {"USPS": usps[1], "MNIST": mnist[1]}.items():
            print(f"Shipped glyph network, {name}, {len(labels):,} digits: {error(shipped(images), labels)}")
    print(f"{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
