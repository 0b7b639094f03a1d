<?php

// Copyright (c) the ldindex contributors. MIT licence: see LICENSE in this folder.
// SPDX-License-Identifier: MIT

namespace Ldindex;

/**
 * Leaves the Holdings tab off ldindex's records, and as it was on all others.
 *
 * The tab itself goes to the library system, whatever the record says, and would open first with nothing in it.
 * VuFind finds a tab's template by the name of its class, so the name must stay.
 */
class HoldingsILS extends \VuFind\RecordTab\HoldingsILS
{
    public function isActive()
    {
        return !($this->driver instanceof SolrLdindex) && parent::isActive();
    }
}
