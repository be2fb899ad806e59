import pytest

torch = pytest.importorskip("torch", reason="needs the train extra")

from fstextract.training.muon import Muon


@pytest.mark.parametrize("precision", [torch.float32, torch.bfloat16])
@pytest.mark.parametrize("shape", [(12, 40), (40, 12), (8, 6, 3, 3)])
def test_steps_are_those_of_pytorch(shape, precision):
    torch.manual_seed(0)
    ours = torch.randn(shape)
    if ours.ndim == 4:
        ours = ours.contiguous(memory_format=torch.channels_last)
    start, theirs = ours.flatten(1).clone(), ours.flatten(1).clone()
    muon = Muon([ours], precision)
    reference = torch.optim.Muon([theirs], lr=0.01, weight_decay=0.06, ns_steps=4, adjust_lr_fn="match_rms_adamw")
    for _ in range(5):
        ours.grad = torch.randn(shape)
        theirs.grad = ours.grad.flatten(1).clone()
        muon.step(0.01)
        reference.step()
    assert (ours.flatten(1) - theirs).norm() < 0.03 * (theirs - start).norm()
