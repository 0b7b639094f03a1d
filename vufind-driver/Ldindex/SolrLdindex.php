<?php

// Copyright (c) the ldindex contributors. MIT licence: see LICENSE in this folder.
// SPDX-License-Identifier: MIT

namespace Ldindex;

/** A MARC record that the library system does not know, and is never asked about. */
class SolrLdindex extends \VuFind\RecordDriver\SolrMarc
{
    protected function hasILS()
    {
        return false;
    }

    /** The subtitle has the part already, for VuFind's default page, and the heading would show it twice. */
    public function getTitleSection()
    {
        return '';
    }
}
