"""What the claims share: generators of instances, and measurements that pass through no lemma of the paper."""
