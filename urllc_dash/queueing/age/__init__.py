"""Peak age: the policies, and what each kind of traffic means for them."""
